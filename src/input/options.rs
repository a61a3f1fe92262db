//! What a file does not say about itself.

use std::str::FromStr;

use crate::model::error::{Error, quoted};
use crate::model::rules::{Bins, Rules};
use crate::model::size::Size;

/// A format of instance files; `docs/input.md` describes each.
///
/// ```
/// assert_eq!("orlib".parse(), Ok(cliquepack::Format::Orlib));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The JSON form of `docs/instance.md`.
    Json,
    /// A table, whose delimiter is told from its content.
    Csv,
    /// A table with tabs between its cells.
    Tsv,
    /// BPPLIB, with a size or a size and a demand on each line.
    Bpplib,
    /// OR-Library, with several named instances in one file.
    Orlib,
    /// VPSolver's `.vbp`, in one dimension.
    Vbp,
}

/// Reads `json`, `csv`, `tsv`, `bpplib`, `orlib` or `vbp`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_ascii_lowercase().as_str() {
            "json" => Ok(Self::Json),
            "csv" => Ok(Self::Csv),
            "tsv" => Ok(Self::Tsv),
            "bpplib" => Ok(Self::Bpplib),
            "orlib" | "or-library" => Ok(Self::Orlib),
            "vbp" | "vpsolver" => Ok(Self::Vbp),
            _ => Err(Error::usage(format!(
                "{} is not a format; the formats are json, csv, tsv, bpplib, orlib and vbp",
                quoted(text)
            ))),
        }
    }
}

/// How to read an instance. Whatever is not set is told from the file.
///
/// ```
/// use cliquepack::{Instance, ReadOptions};
///
/// let options = ReadOptions::new().capacity(64).size_column("cpu");
/// let instance = Instance::read(b"name,cpu,memory\nweb,8,32\n", &options)?;
/// assert_eq!(instance.size(0), Some(8.into()));
/// # Ok::<(), cliquepack::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// Overrides the file's capacity.
    pub(super) capacity: Option<Size>,
    /// Whether the file need not have a capacity.
    pub(super) is_capacity_optional: bool,
    /// The file's format.
    pub(super) format: Option<Format>,
    /// The instance to take from an OR-Library file.
    pub(super) instance: Option<String>,
    /// A table's column of sizes.
    pub(super) size_column: Option<String>,
    /// A table's column of ids.
    pub(super) id_column: Option<String>,
    /// A table's column of groups.
    pub(super) group_column: Option<String>,
    /// A table's column of counts.
    pub(super) count_column: Option<String>,
    /// The label of the file's encoding.
    pub(super) encoding: Option<String>,
    /// A table's decimal mark.
    pub(super) decimal: Option<char>,
    /// What separates a table's cells.
    pub(super) delimiter: Option<char>,
}

impl ReadOptions {
    /// Everything is told from the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the size of a bin, in place of the file's own.
    #[must_use]
    pub fn capacity(mut self, capacity: impl Into<Size>) -> Self {
        self.capacity = Some(capacity.into());
        self
    }

    /// Accepts a file without a capacity, whose items can then only be balanced.
    #[must_use]
    pub fn optional_capacity(mut self) -> Self {
        self.is_capacity_optional = true;
        self
    }

    /// Sets the file's format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Picks one instance of an OR-Library file by its name.
    #[must_use]
    pub fn instance(mut self, name: impl Into<String>) -> Self {
        self.instance = Some(name.into());
        self
    }

    /// Names a table's column of sizes, by its heading or by its position from 1.
    #[must_use]
    pub fn size_column(mut self, column: impl Into<String>) -> Self {
        self.size_column = Some(column.into());
        self
    }

    /// Names a table's column of ids, by heading or position; `none` says that there is none.
    #[must_use]
    pub fn id_column(mut self, column: impl Into<String>) -> Self {
        self.id_column = Some(column.into());
        self
    }

    /// Names a table's column of groups, by heading or position; `none` says that there is none.
    #[must_use]
    pub fn group_column(mut self, column: impl Into<String>) -> Self {
        self.group_column = Some(column.into());
        self
    }

    /// Names a table's column of counts, by heading or position; `none` says that there is none.
    #[must_use]
    pub fn count_column(mut self, column: impl Into<String>) -> Self {
        self.count_column = Some(column.into());
        self
    }

    /// Sets the file's encoding by its WHATWG label, such as `windows-1250` or `shift_jis`.
    #[must_use]
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// Sets a table's decimal mark, `.` or `,`. The other one then separates thousands.
    #[must_use]
    pub fn decimal(mut self, mark: char) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// Sets the ASCII character that separates a table's cells.
    #[must_use]
    pub fn delimiter(mut self, delimiter: char) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// A file's own rules, with what the options put in their place.
    pub(super) fn rules(&self, mut rules: Rules) -> Result<Rules, Error> {
        if let Some(capacity) = &self.capacity {
            rules.bins = Rules::of(capacity.clone()).bins;
        }
        if rules.bins == Bins::Unstated && !self.is_capacity_optional {
            return Err(no_capacity());
        }
        Ok(rules)
    }

    /// Refuses a choice of instance or column that the format would ignore.
    pub(super) fn check_use(&self, format: Format) -> Result<(), Error> {
        let is_table = matches!(format, Format::Csv | Format::Tsv);
        let choices = [
            (&self.instance, "--instance", format == Format::Orlib, "OR-Library files"),
            (&self.size_column, "--size-column", is_table, "tables"),
            (&self.id_column, "--id-column", is_table, "tables"),
            (&self.group_column, "--group-column", is_table, "tables"),
            (&self.count_column, "--count-column", is_table, "tables"),
        ];
        match choices.iter().find(|choice| choice.0.is_some() && !choice.2) {
            None => Ok(()),
            Some((_, flag, _, files)) => Err(Error::usage(format!(
                "{flag} is only for {files}, and this file is read as {}; drop it, or pass --format",
                format!("{format:?}").to_lowercase()
            ))),
        }
    }
}

pub(super) fn no_capacity() -> Error {
    Error::input("the file gives no capacity; pass the size of a bin with --capacity")
}
