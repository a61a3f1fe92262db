//! Reads the files that the arguments name, or standard input for `-`.

use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};

use super::console;
use super::exit::Failure;
use crate::input::reading::Reading;
use crate::input::warning::Warning;
use crate::input::{Format, ReadOptions};
use crate::model::error::Error;
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::model::size::Size;

/// Where input comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// Standard input.
    Stdin,
    /// A file.
    File(PathBuf),
}

impl Source {
    /// All of the content.
    pub fn read(&self) -> Result<Vec<u8>, Failure> {
        let content = match self {
            Self::Stdin => read_bounded(io::stdin().lock(), 0),
            Self::File(path) => File::open(path).and_then(|file| {
                let length = file.metadata()?.len();
                read_bounded(file, length)
            }),
        };
        content.map_err(|error| Failure::usage(format!("cannot read: {error}")).about(self))
    }

    /// The content as a packing of the instance.
    pub fn read_packing(&self, instance: &Instance) -> Result<Packing, Failure> {
        Packing::read(&self.read()?, instance).map_err(|error| self.blame(error))
    }

    /// Ties an error to this file.
    pub fn blame(&self, error: Error) -> Failure {
        Failure::from(error).about(self)
    }
}

/// Reads to the end, but refuses a file past the limit: unread, if its `length` is known.
fn read_bounded(reader: impl Read, length: u64) -> io::Result<Vec<u8>> {
    let limit = Instance::MAX_FILE_BYTES;
    let mut content = Vec::new();
    if length <= limit {
        content.try_reserve_exact(usize::try_from(length).unwrap_or(usize::MAX))?;
        if reader.take(limit + 1).read_to_end(&mut content)? as u64 <= limit {
            return Ok(content);
        }
    }
    let gibibytes = limit >> 30;
    Err(io::Error::other(format!("it is larger than the limit of {gibibytes} GiB")))
}

impl From<OsString> for Source {
    fn from(argument: OsString) -> Self {
        if argument == "-" { Self::Stdin } else { Self::File(argument.into()) }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stdin => f.write_str("standard input"),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

/// An instance, and how to read it.
#[derive(Args)]
pub struct InstanceFile {
    /// The instance: JSON, CSV, TSV, BPPLIB, OR-Library or VPSolver; - is standard input
    #[arg(value_name = "INSTANCE", value_hint = ValueHint::FilePath)]
    pub file: Source,
    /// The size of a bin, such as 100, 1/3 or 64Gi
    #[arg(long, value_name = "C", allow_negative_numbers = true, help_heading = READING)]
    pub capacity: Option<Size>,
    /// The format, if the content does not tell
    #[arg(long, ignore_case = true, value_parser = formats(), help_heading = READING)]
    pub format: Option<Format>,
    /// Which instance of a file that has several
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub instance: Option<String>,
    /// The column of sizes, by heading or by position from 1
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub size_column: Option<String>,
    /// The column of names, or none
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub id_column: Option<String>,
    /// The column of groups, or none
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub group_column: Option<String>,
    /// The column of numbers of copies, or none
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub count_column: Option<String>,
    /// The text encoding, such as utf-16le or windows-1250
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub encoding: Option<String>,
    /// A table's decimal mark: . or ,
    #[arg(long, value_name = "MARK", help_heading = READING)]
    pub decimal: Option<char>,
    /// What separates a table's cells: a character, or tab
    #[arg(long, value_name = "MARK", value_parser = delimiter, help_heading = READING)]
    pub delimiter: Option<char>,
    /// Refuse a file whose reading would get a warning
    #[arg(long, help_heading = READING)]
    pub strict: bool,
}

const READING: &str = "Reading the instance";

impl InstanceFile {
    /// Reads the instance as the flags say, and puts the warnings on standard error.
    pub fn read(&self) -> Result<(Instance, Reading), Failure> {
        let content = self.file.read()?;
        let (instance, reading) = Reading::of(&content, &self.options()).map_err(|error| self.file.blame(error))?;
        self.heed(&self.file, reading.warnings())?;
        Ok((instance, reading))
    }

    /// Prints the warnings about a file, or under `--strict` fails with them.
    fn heed(&self, file: &Source, warnings: &[Warning]) -> Result<(), Failure> {
        if self.strict && !warnings.is_empty() {
            let texts = Vec::from_iter(warnings.iter().map(Warning::to_string));
            return Err(Failure::usage(format!("{} (refused under --strict)", texts.join("\n"))).about(file));
        }
        warnings.iter().for_each(|warning| console::warn(&format!("{file}: {warning}")));
        Ok(())
    }

    fn options(&self) -> ReadOptions {
        fn set<T: Clone>(
            options: ReadOptions,
            value: &Option<T>,
            setter: fn(ReadOptions, T) -> ReadOptions,
        ) -> ReadOptions {
            value.iter().cloned().fold(options, setter)
        }
        let options = set(ReadOptions::new(), &self.capacity, ReadOptions::capacity);
        let options = set(options, &self.format, ReadOptions::format);
        let options = set(options, &self.instance, ReadOptions::instance);
        let options = set(options, &self.size_column, ReadOptions::size_column);
        let options = set(options, &self.id_column, ReadOptions::id_column);
        let options = set(options, &self.group_column, ReadOptions::group_column);
        let options = set(options, &self.count_column, ReadOptions::count_column);
        let options = set(options, &self.encoding, ReadOptions::encoding);
        let options = set(options, &self.decimal, ReadOptions::decimal);
        set(options, &self.delimiter, ReadOptions::delimiter)
    }
}

/// Lists the names, so that help and completions show them.
fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["json", "csv", "tsv", "bpplib", "orlib", "vbp"]).try_map(|name| name.parse())
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        _ => text.parse().map_err(|_| "expected one character, or tab"),
    }
}
