//! Reads the files that the arguments name, or standard input for `-`.

use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use cliquepack::{Error, Instance, Packing, ReadOptions};

use super::arguments::InstanceFile;
use super::exit::Failure;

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

impl InstanceFile {
    /// Reads the instance as the flags say.
    pub fn read(&self) -> Result<Instance, Failure> {
        let content = self.file.read()?;
        Instance::read(&content, &self.options()).map_err(|error| self.file.blame(error))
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
