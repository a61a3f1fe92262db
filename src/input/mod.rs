//! Reads instances as people save them, in the formats of `docs/input.md`.

mod benchmark;
mod decoding;
mod headings;
mod json;
mod options;
mod packing;
pub(crate) mod reading;
mod sheet;
mod table;
pub(crate) mod warning;

use std::borrow::Cow;

use crate::model::error::Error;
use crate::model::instance::Instance;
pub use options::{Format, ReadOptions};
use reading::Reading;

impl Reading {
    /// Reads an instance as [`Instance::read`] does, and tells what was read and what was doubtful.
    ///
    /// # Errors
    ///
    /// As for [`Instance::read`].
    ///
    /// ```
    /// use cliquepack::{ReadOptions, Reading};
    ///
    /// let (instance, reading) = Reading::of(b"size,count\n24,3\n", &ReadOptions::new().capacity(64))?;
    /// assert_eq!(instance.len(), 3);
    /// assert_eq!(reading.facts()[0], ("read", "1 row, 3 items, 0 groups; capacity 64".into()));
    /// assert!(reading.warnings().is_empty());
    /// # Ok::<(), cliquepack::Error>(())
    /// ```
    pub fn of(bytes: &[u8], options: &ReadOptions) -> Result<(Instance, Self), Error> {
        let (instance, mut reading) = (Instance::read(bytes, options)?, Self::default());
        reading.count(&instance);
        Ok((instance, reading))
    }
}

impl Instance {
    /// Reads a file in any format of `docs/input.md`, which is told from its content.
    ///
    /// # Errors
    ///
    /// If the file is malformed, ambiguous, not a valid instance, or past a limit. The error names the
    /// line where there is one, and the remedy by the command's flag for each of the [`ReadOptions`].
    ///
    /// ```
    /// use cliquepack::{Instance, ReadOptions};
    ///
    /// let table = "Service;Size;Replicas\ndb;24;3\nweb;7,5;2\n";
    /// let instance = Instance::read(table.as_bytes(), &ReadOptions::new().capacity(64))?;
    /// assert_eq!(instance.len(), 5);
    /// assert_eq!((instance.group(4), instance.size(4)), (Some("web"), Some("7.5".parse()?)));
    /// # Ok::<(), cliquepack::Error>(())
    /// ```
    pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Self, Error> {
        let text = decoding::decode(bytes, options.encoding.as_deref())?;
        if text.trim_start().is_empty() {
            return Err(Error::input("the file is empty"));
        }
        let format = options.format.unwrap_or_else(|| detect(&text, options));
        options.check_use(format)?;
        match format {
            Format::Json => json::read(&text, options),
            Format::Csv | Format::Tsv => table::read(&text, options),
            Format::Bpplib => benchmark::read_bpplib(&text, options),
            Format::Orlib => benchmark::read_orlib(&text, options),
            Format::Vbp => benchmark::read_vbp(&text, options),
        }
    }
}

fn detect(text: &str, options: &ReadOptions) -> Format {
    if is_json(text) {
        return Format::Json;
    }
    // Naming the column of sizes says that a file of bare numbers is a table.
    let benchmark = benchmark::detect(text).filter(|_| options.size_column.is_none());
    benchmark.unwrap_or(Format::Csv)
}

/// Whether a text begins as JSON does, and not as a title in brackets does.
fn is_json(text: &str) -> bool {
    let is_title = |rest: &str| rest.starts_with(char::is_alphabetic);
    let first = lines(text).map(str::trim_start).find(|line| !line.is_empty() && !json::is_remark(line));
    first.is_some_and(|line| line.starts_with('{') || line.strip_prefix('[').is_some_and(|rest| !is_title(rest)))
}

/// The lines of a text, which end in LF, CRLF or CR.
fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some(end) = text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')) else {
            return Some(text);
        };
        rest = text[end..].strip_prefix("\r\n").or(text.get(end + 1..));
        Some(&text[..end])
    })
}

/// The number of the line that holds a byte.
fn line_at(text: &str, offset: usize) -> u64 {
    lines(&text[..text.floor_char_boundary(offset)]).count() as u64
}

/// A name as a table holds it: a zero byte would mark the file as damaged.
pub(crate) fn printable(name: &str) -> Cow<'_, str> {
    if name.contains('\0') {
        return name.replace('\0', "\u{fffd}").into();
    }
    name.into()
}
