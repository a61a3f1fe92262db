//! Reads a packing from JSON: a list of bins, alone or under the key `packing` or `bins`.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::mentions::{Form, Mentions};
use crate::input::json::{check_no_remark, line_of, malformed, parse, scalar};
use crate::model::error::Error;

/// A certificate, or another solver's result.
#[derive(Deserialize)]
struct Wrapper<'a> {
    /// The list of bins.
    #[serde(borrow)]
    packing: Option<&'a RawValue>,
    /// The list of bins, or their number.
    bins: Option<&'a RawValue>,
}

/// A bin that is written as an object.
#[derive(Deserialize)]
struct NamedBin<'a> {
    /// The list of items.
    #[serde(borrow)]
    items: &'a RawValue,
    /// Its name.
    name: Option<&'a RawValue>,
    /// Its name, if it has no `name`.
    id: Option<&'a RawValue>,
}

pub(super) fn read(text: &str) -> Result<Mentions, Error> {
    check_no_remark(text)?;
    let is_list = |value: &&RawValue| value.get().starts_with('[');
    let bins: Vec<&RawValue> = if text.trim_start().starts_with('[') {
        serde_json::from_str(text).map_err(|error| malformed(&error))?
    } else {
        let wrapper: Wrapper = serde_json::from_str(text).map_err(|error| malformed(&error))?;
        let list = wrapper.packing.filter(is_list).or(wrapper.bins.filter(is_list));
        parse(list.ok_or_else(|| Error::input("the JSON object has no list of bins under `packing` or `bins`"))?)?
    };
    let mut mentions = Mentions::default();
    for bin in bins {
        add_bin(&mut mentions, bin).map_err(|error| error.at(line_of(text, bin)))?;
    }
    Ok(mentions)
}

fn add_bin(mentions: &mut Mentions, bin: &RawValue) -> Result<(), Error> {
    let (items, name) = if bin.get().starts_with('{') {
        let bin: NamedBin = parse(bin)?;
        (bin.items, bin.name.or(bin.id))
    } else {
        (bin, None)
    };
    if !items.get().starts_with('[') {
        return Err(Error::input("a bin must be a list of item numbers or ids, as in [[0, 2], [1]]"));
    }
    let index = mentions.bin_count();
    match name {
        Some(name) => mentions.add_bin(&scalar("a bin's name", name)?)?,
        None => mentions.add_bin(itoa::Buffer::new().format(index))?,
    }
    for item in parse::<Vec<&RawValue>>(items)? {
        let form = if item.get().starts_with('"') { Form::Id } else { Form::Number };
        mentions.add(&scalar("an item", item)?, form, index)?;
    }
    Ok(())
}
