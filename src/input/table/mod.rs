//! Reads tables of items and of kinds of bin. What could be read in two ways gets a warning, or is refused.

mod body;
mod columns;
mod frame;
mod groups;
pub(super) mod items;
pub(super) mod kinds;
mod layout;
pub(super) mod numbers;
mod survey;
mod totals;
mod unused;
