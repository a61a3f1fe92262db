//! Reads packings as other solvers and spreadsheets write them.

mod json;
mod mentions;
mod table;

use super::{decoding, is_json};
use crate::model::error::Error;
use crate::model::instance::Instance;
use crate::model::packing::Packing;

impl Packing {
    /// Reads a packing of an instance from JSON or from a table, as `docs/input.md` describes.
    ///
    /// An id names the next unused copy of its row. An item that the instance does not have is kept,
    /// under a number of at least [`Instance::len`], for the audit to report.
    ///
    /// # Errors
    ///
    /// If the file is malformed or past a limit. An infeasible packing is no error.
    ///
    /// ```
    /// use cliquepack::{Instance, Item, Packing};
    ///
    /// let instance = Instance::new(10, [Item::new(6).id("db").count(2), Item::new(4).id("web")])?;
    /// let table = Packing::read(b"id,bin\ndb,a\nweb,a\ndb,b\n", &instance)?;
    /// let json = Packing::read(br#"[["db", "web"], [1]]"#, &instance)?;
    /// assert_eq!(table.bins(), [vec![0, 2], vec![1]]);
    /// assert_eq!(json.bins(), table.bins());
    /// # Ok::<(), cliquepack::Error>(())
    /// ```
    pub fn read(bytes: &[u8], instance: &Instance) -> Result<Self, Error> {
        let text = decoding::decode(bytes, None).map_err(|error| error.without_flag("--encoding"))?;
        if text.trim_start().is_empty() {
            return Err(Error::input("the packing is empty; one without bins is written []"));
        }
        let mentions = if is_json(&text) {
            json::read(&text)?
        } else {
            table::read(&text, instance).map_err(|error| error.without_flag("--delimiter"))?
        };
        Ok(mentions.resolve(instance))
    }
}
