//! Reads instances and packings as people save them, in the formats of `docs/input.md`.

mod benchmark;
mod concealed;
mod decoding;
mod document;
pub(crate) mod format;
mod grid;
mod headings;
mod instance;
mod json;
mod list;
mod loose_json;
mod names;
mod offer;
pub(crate) mod options;
mod packing;
mod quotes;
pub(crate) mod reading;
mod scale;
mod sheet;
mod table;
mod terms;
pub(crate) mod text;
mod units;
mod vbp;
pub(crate) mod warning;
mod workbook;
