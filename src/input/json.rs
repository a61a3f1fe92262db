//! Reads the JSON form of `docs/instance.md`. Values are taken as raw text, so no number meets a float.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{ReadOptions, line_at, no_capacity};
use crate::model::error::Error;
use crate::model::instance::{Builder, Instance};
use crate::model::size::Size;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Instance, Error> {
    check_no_remark(text)?;
    check_not_another_file(text)?;
    let mut reader =
        Reader { text, builder: options.capacity.clone().map(Builder::new).transpose()?, has_rows: false, fault: None };
    reader.pass()?;
    // Rows are checked against the capacity as they are read, so one that comes last takes two passes.
    if reader.builder.is_some() && !reader.has_rows {
        reader.pass()?;
    }
    reader.builder.map(Builder::finish).ok_or_else(no_capacity)
}

/// Names the cause when a command's two files are swapped.
fn check_not_another_file(text: &str) -> Result<(), Error> {
    let head = text.chars().filter(|c| !c.is_whitespace()).take(40).collect::<String>();
    let found = match head {
        _ if head.starts_with(r#"{"format":"cliquepack-certificate""#) => "a certificate",
        _ if head.starts_with("[[") => "a packing",
        _ => return Ok(()),
    };
    Err(Error::input(format!("this is {found}, not an instance; the instance is the first file of a command")))
}

/// Whether a line is one that people put around JSON: a comment, or a Markdown fence.
pub(super) fn is_remark(line: &str) -> bool {
    ["//", "/*", "```"].iter().any(|mark| line.starts_with(mark))
}

/// Refuses such a line above the JSON by name, where the parser would only expect a value.
pub(super) fn check_no_remark(text: &str) -> Result<(), Error> {
    let rest = text.trim_start();
    if !is_remark(rest) {
        return Ok(());
    }
    let message = "JSON allows no comment or code fence; delete this line";
    Err(Error::input(message).at(line_at(text, text.len() - rest.len())))
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Key {
    Capacity,
    Items,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Row<'a> {
    /// A number.
    #[serde(borrow)]
    size: &'a RawValue,
    /// A whole number.
    count: Option<&'a RawValue>,
    /// A name.
    id: Option<&'a RawValue>,
    /// A name.
    group: Option<&'a RawValue>,
}

/// Streams the rows into an instance.
struct Reader<'a> {
    /// The whole file.
    text: &'a str,
    /// The instance so far, once the capacity is known.
    builder: Option<Builder>,
    /// Whether the rows have been read.
    has_rows: bool,
    /// The error that stopped the parser, which has no way to carry it.
    fault: Option<Error>,
}

impl Reader<'_> {
    fn pass(&mut self) -> Result<(), Error> {
        let text = self.text;
        let mut parser = serde_json::Deserializer::from_str(text);
        de::Deserializer::deserialize_map(&mut parser, Top(self))
            .and_then(|()| parser.end())
            .map_err(|error| self.fault.take().unwrap_or_else(|| malformed(&error)))
    }

    /// Stops the parser with an error about a value, or about a line counted from the value's first.
    fn stop<E: de::Error>(&mut self, value: &RawValue, error: Error) -> E {
        let line = line_of(self.text, value) + error.line().map_or(0, |line| line - 1);
        self.fault = Some(error.at(line));
        E::custom("stopped")
    }

    fn capacity(&mut self, value: &RawValue) -> Result<(), Error> {
        let capacity = number("the capacity", value)?;
        if self.builder.is_none() {
            self.builder = Some(Builder::new(capacity)?);
        }
        Ok(())
    }
}

/// The outer object.
struct Top<'r, 'a>(&'r mut Reader<'a>);

impl<'a> Visitor<'a> for Top<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with `capacity` and `items`")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<(), A::Error> {
        let reader = self.0;
        let (mut has_capacity, mut has_items) = (false, false);
        while let Some(key) = map.next_key()? {
            match key {
                Key::Capacity if has_capacity => Err(de::Error::duplicate_field("capacity"))?,
                Key::Items if has_items => Err(de::Error::duplicate_field("items"))?,
                Key::Capacity => {
                    has_capacity = true;
                    let value = map.next_value()?;
                    let read = reader.capacity(value);
                    read.map_err(|error| reader.stop::<A::Error>(value, error))?;
                }
                Key::Items => {
                    has_items = true;
                    map.next_value_seed(Items(reader))?;
                }
            }
        }
        if !has_items {
            return Err(de::Error::missing_field("items"));
        }
        Ok(())
    }
}

/// The list of rows.
struct Items<'r, 'a>(&'r mut Reader<'a>);

impl<'a> DeserializeSeed<'a> for Items<'_, 'a> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'a>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_seq(self)
    }
}

impl<'a> Visitor<'a> for Items<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of items")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut rows: A) -> Result<(), A::Error> {
        let Some(builder) = &mut self.0.builder else {
            return IgnoredAny.visit_seq(rows).map(drop);
        };
        while let Some(row) = rows.next_element()? {
            if let Err(error) = push(builder, row) {
                return Err(self.0.stop(row, error));
            }
        }
        self.0.has_rows = true;
        Ok(())
    }
}

fn push(builder: &mut Builder, row: &RawValue) -> Result<(), Error> {
    let text = row.get();
    if !text.starts_with('{') {
        return builder.push(number("the size", row)?, 1, "", "");
    }
    let row: Row = serde_json::from_str(text).map_err(|error| malformed(&error))?;
    let locate = |value, error: Error| error.at(line_of(text, value));
    let name = |what, value: Option<_>| match value {
        Some(value) => scalar(what, value).map_err(|error| locate(value, error)),
        None => Ok(Cow::Borrowed("")),
    };
    let size = number("the size", row.size).map_err(|error| locate(row.size, error))?;
    let count = row.count.map_or(Ok(1), |value| {
        scalar("the count", value)
            .and_then(|count| Size::read_count("the count", &count))
            .map_err(|error| locate(value, error))
    })?;
    let (id, group) = (name("the id", row.id)?, name("the group", row.group)?);
    builder.push(size, count, &id, &group)
}

fn number(what: &str, value: &RawValue) -> Result<Size, Error> {
    Size::read(what, &scalar(what, value)?)
}

/// The text of a string, or of a number as it is written.
pub(super) fn scalar<'a>(what: &str, value: &'a RawValue) -> Result<Cow<'a, str>, Error> {
    let text = value.get();
    let found = match text.as_bytes() {
        [b'"', inner @ .., b'"'] if !inner.contains(&b'\\') => {
            return Ok(text[1..text.len() - 1].into());
        }
        [b'"', ..] => {
            let unescaped = serde_json::from_str(text).map(Cow::Owned);
            return unescaped.map_err(|error| malformed(&error));
        }
        [b'-' | b'0'..=b'9', ..] => return Ok(text.into()),
        [b'[', ..] => "a list",
        [b'{', ..] => "an object",
        _ => text,
    };
    Err(Error::input(format!("{what} must be a number or a string, not {found}")))
}

/// The line of `text` on which a value that borrows from it begins.
pub(super) fn line_of(text: &str, value: &RawValue) -> u64 {
    line_at(text, value.get().as_ptr().addr() - text.as_ptr().addr())
}

pub(super) fn malformed(error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |cut| cut.0);
    // The parser quotes the user's keys and strings in full and unescaped.
    let cause: String = cause.chars().filter(|c| !c.is_control()).take(200).collect();
    let message = if error.is_eof() {
        "the JSON ends too early; the file is cut short".to_owned()
    } else if error.is_syntax() {
        format!("the JSON is not valid at column {}: {cause}", error.column())
    } else {
        cause.replace("invalid type: sequence", "found a list").replace("invalid type: map", "found an object")
    };
    Error::input(message).at(error.line().max(1) as u64)
}
