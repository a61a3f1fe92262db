//! Reads a packing from a table with a row for each item: its id or number, and its bin.

use super::mentions::{Form, Mentions, item_number};
use crate::input::headings::{BIN, COUNT, GROUP, ID, ITEM_NUMBER, Role, key};
use crate::input::printable;
use crate::input::sheet::{Record, Sheet, is_placeholder, trim};
use crate::model::error::{Error, quoted};
use crate::model::instance::Instance;
use crate::model::instance::names::Interner;
use crate::model::size::Size;

/// Where a table keeps what.
struct Layout {
    /// The index of the first row below the header.
    first_row: usize,
    /// The number of columns.
    width: usize,
    /// The column of bins.
    bin: usize,
    /// The column of ids.
    id: Option<usize>,
    /// The column of item numbers.
    number: Option<usize>,
    /// The column that says how many copies a row places.
    count: Option<usize>,
}

pub(super) fn read(text: &str, instance: &Instance) -> Result<Mentions, Error> {
    let sheet = Sheet::new(text, None, rate)?;
    let mut layout = Layout::find(&sheet, instance)?;
    // With a row for each item, counts are left over from the instance's own table.
    if layout.count.is_some() && sheet.records().skip(usize::MAX) >= layout.first_row + instance.len() {
        layout.count = None;
    }
    let (mut mentions, mut bins) = (Mentions::default(), Interner::default());
    sheet.each_from(layout.first_row, |row| {
        sheet.check_width(row, layout.width)?;
        let (text, form) = layout.mention(row, instance)?;
        let label = row.cell(layout.bin);
        if label.is_empty() && row.len() <= layout.bin {
            return Err(Error::input("the row ends before its bin; the file may be cut short"));
        }
        // An item with an empty bin was not placed, which the audit reports.
        if label.is_empty() {
            return Ok(());
        }
        let bin = bins.index(label) as usize;
        if bin == mentions.bin_count() {
            check_is_bin(label)?;
            mentions.add_bin(label)?;
        }
        (0..layout.copies(row, instance)?).try_for_each(|_| mentions.add(text, form, bin))
    })?;
    Ok(mentions)
}

/// Taken for a bin's name, a mark for "not placed" would make an incomplete packing pass.
fn check_is_bin(label: &str) -> Result<(), Error> {
    if !is_placeholder(label) {
        return Ok(());
    }
    Err(Error::input(format!(
        "the bin {} may mean that the item is not placed; if so, empty the cell, and if not, rename the bin",
        quoted(label)
    )))
}

/// How many roles a row names, if they are enough for a packing.
fn rate(row: &Record) -> usize {
    let has = |role: &&Role| row.filled().any(|cell| role.rank(&key(cell)).is_some());
    if !has(&&BIN) {
        return 0;
    }
    match [&ID, &ITEM_NUMBER, &GROUP].into_iter().filter(has).count() {
        0 => 0,
        roles => roles + 1,
    }
}

impl Layout {
    fn find(sheet: &Sheet, instance: &Instance) -> Result<Self, Error> {
        let head = sheet.head();
        let Some(index) = head.iter().position(|row| rate(row) > 0) else {
            return Self::without_header(sheet, head.first(), instance);
        };
        let header = &head[index];
        let keys: Vec<String> = header.cells().map(key).collect();
        let best = |role: &Role| role.best(keys.iter().enumerate());
        let bins = best(&BIN);
        if let [first, second, ..] = bins[..] {
            let [first, second] = [first, second].map(|column| quoted(header.cell(column)));
            let message = format!("{first} and {second} could each be the bin; head only one `bin`");
            return Err(Error::input(message).at(sheet.line(header)));
        }
        let number = best(&ITEM_NUMBER).first().copied();
        let id = best(&ID).into_iter().find(|&column| Some(column) != number);
        Ok(Self {
            first_row: index + 1,
            width: header.len(),
            bin: bins[0],
            id: id.or_else(|| best(&GROUP).first().copied().filter(|_| number.is_none())),
            number,
            count: best(&COUNT).first().copied(),
        })
    }

    /// Two columns that begin with one of the instance's items are items and bins.
    fn without_header(sheet: &Sheet, first: Option<&Record>, instance: &Instance) -> Result<Self, Error> {
        let is_item = |cell: &str| item_number(cell).is_some() || instance.rows().any(|row| row.id == Some(cell));
        if !first.is_some_and(|row| row.len() == 2 && is_item(row.cell(0))) {
            let message = "this is no packing: expected JSON such as [[0, 2], [1]], or a table with the \
                           headings `id` (or `item`) and `bin`";
            return Err(Error::input(message).at(first.map_or(1, |row| sheet.line(row))));
        }
        Ok(Self { first_row: 0, width: 2, bin: 1, id: Some(0), number: None, count: None })
    }

    /// The item that a row names. A number beside an id counts only if that item has this id.
    fn mention<'r>(&self, row: &'r Record, instance: &Instance) -> Result<(&'r str, Form), Error> {
        let [id, number] = [self.id, self.number].map(|column| column.map_or("", |column| row.cell(column)));
        let agrees = |item: usize| {
            let own = printable(instance.id(item).unwrap_or(""));
            let own = trim(&own);
            own.is_empty() || own == id || Some(own) == id.strip_prefix('\'').map(trim)
        };
        let is_confirmed =
            |item: usize| self.id.is_some() && self.count.is_none() && item < instance.len() && agrees(item);
        match (id, number) {
            ("", "") => Err(Error::input("the row names no item; fill in its id, or delete the row")),
            _ if item_number(number).is_some_and(is_confirmed) => Ok((number, Form::Confirmed)),
            ("", number) => Ok((number, Form::Number)),
            (id, _) => Ok((id, Form::Id)),
        }
    }

    fn copies(&self, row: &Record, instance: &Instance) -> Result<usize, Error> {
        match self.count.map_or("", |column| row.cell(column)) {
            "" => Ok(1),
            cell => match Size::read_count("the count", cell)? {
                count if count <= instance.len() => Ok(count),
                _ => Err(Error::input(format!(
                    "the count {} is more than the instance's {} items",
                    quoted(cell),
                    instance.len()
                ))),
            },
        }
    }
}
