//! Reads an instance from a table.

use super::{ReadOptions, no_capacity};
use crate::instance::Builder;
use crate::{Error, Instance, Size};

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Instance, Error> {
    let mut builder = Builder::new(options.capacity.clone().ok_or_else(no_capacity)?)?;
    let malformed = |error: csv::Error| Error::input(error.to_string());
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().map_err(malformed)?;
    let [id, size, count, group] =
        ["id", "size", "count", "group"].map(|name| header.iter().position(|cell| cell == name));
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(malformed)? {
        let cell = |column: Option<usize>| column.map_or("", |column| &record[column]);
        let mut push = || {
            let count = match cell(count) {
                "" => 1,
                text => Size::read_count("the count", text)?,
            };
            let size = Size::read("the size", cell(size))?;
            builder.push(size, count, cell(id), cell(group))
        };
        push().map_err(|error| error.at(record.position().map_or(1, csv::Position::line)))?;
    }
    Ok(builder.finish())
}
