//! Shows results to people, as a table and as a page.

mod assignment;
mod cell;
mod drawing;
mod gauge;
pub(crate) mod page;
mod palette;
mod selection;
pub(crate) mod text;
mod verdicts;
