//! Reads an instance from a table. Whatever could be read in two ways is refused with the remedy.

mod columns;
mod numbers;

use super::headings::{CAPACITY, key};
use super::options::{Format, ReadOptions, no_capacity};
use super::sheet::{Record, Sheet, is_placeholder, trim};
use crate::model::error::{Error, quoted};
use crate::model::instance::Instance;
use crate::model::instance::builder::Builder;
use crate::model::rules::Rules;
use crate::model::size::Size;
use columns::Layout;
use numbers::Notation;

/// What spreadsheets call a row that sums others.
#[rustfmt::skip]
const TOTALS: [&str; 9] = [
    "total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "totaal", "totale",
];

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Instance, Error> {
    if let Some(mark) = options.decimal.filter(|mark| !['.', ','].contains(mark)) {
        return Err(Error::usage(format!("--decimal takes '.' or ',', not {mark:?}")));
    }
    let sheet = Sheet::new(text, delimiter(options)?, |row| columns::rate(row, options))?;
    let layout = Layout::find(&sheet, options)?;
    let numeric = [Some(layout.size), layout.count, layout.capacity];
    let numeric = numeric.into_iter().flatten().collect();
    let table = Table {
        notation: Notation::new(&sheet, layout.first_row(), numeric, options.decimal),
        sheet: &sheet,
        layout,
        options,
    };
    table.items()
}

fn delimiter(options: &ReadOptions) -> Result<Option<u8>, Error> {
    match options.delimiter {
        None => Ok((options.format == Some(Format::Tsv)).then_some(b'\t')),
        Some(mark @ ('\t' | '\x1f' | ' '..='~')) if mark != '"' => Ok(Some(mark as u8)),
        Some(mark) => Err(Error::usage(format!(
            "--delimiter takes a tab or a printable ASCII character other than a quote, not {mark:?}"
        ))),
    }
}

/// The number of a title such as `Capacity,64` or `# capacity: 64`.
fn stated_capacity(row: &Record) -> Option<&str> {
    let (name, value) = match row.filled().take(3).collect::<Vec<_>>()[..] {
        [name, value] => (name, value),
        [both] => both.split_once([':', '='])?,
        _ => return None,
    };
    // `# capacity: 7,5` in a table with commas is two cells, the first of which has no such key.
    CAPACITY.rank(&key(name)).map(|_| trim(value))
}

/// A table whose layout is known.
struct Table<'a> {
    /// Its rows.
    sheet: &'a Sheet<'a>,
    /// Its columns.
    layout: Layout,
    /// How it writes numbers.
    notation: Notation<'a>,
    /// What the user said of it.
    options: &'a ReadOptions,
}

impl Table<'_> {
    fn items(&self) -> Result<Instance, Error> {
        let (layout, capacity) = (&self.layout, self.capacity()?);
        let mut builder = Builder::new(Rules::of(capacity.clone()))?;
        let (mut largest, mut has_short_rows) = (None, false);
        let heading_against_milli = self.heading_against_milli();
        self.sheet.each_from(layout.first_row(), |row| {
            let size = self.size("the size", row.cell(layout.size));
            if size.is_err() && self.is_remark(row) {
                return Ok(());
            }
            self.sheet.check_width(row, layout.width)?;
            if row.len() < layout.width && !has_short_rows {
                has_short_rows = true;
                self.check_not_cut(row)?;
            }
            // A sum is at least as large as each row above it.
            if largest.is_some() && size.as_ref().map_or(true, |size| Some(size) >= largest.as_ref()) {
                check_not_total(row)?;
            }
            let size = size?;
            heading_against_milli.map_or(Ok(()), |heading| check_not_milli(heading, row.cell(layout.size)))?;
            if Some(&size) > largest.as_ref() {
                largest = Some(size.clone());
            }
            let id = layout.id.map_or("", |column| row.cell(column));
            builder.push(size, self.count(row)?, id, self.group(row)?)
        })?;
        largest.map_or(Ok(()), |largest| self.check_unit(&largest, &capacity))?;
        builder.finish()
    }

    /// The user's capacity, or else the one that a title or a column states.
    fn capacity(&self) -> Result<Size, Error> {
        if let Some(capacity) = &self.options.capacity {
            return Ok(capacity.clone());
        }
        let mut found: Option<Size> = None;
        let mut note = |cell: &str| {
            let capacity = self.size("the capacity", cell)?;
            match found.get_or_insert_with(|| capacity.clone()) {
                first if *first == capacity => Ok(()),
                first => Err(Error::input(format!(
                    "the capacity is {} here but {} above, and all bins have one size; \
                     choose it with --capacity",
                    capacity.to_readable(),
                    first.to_readable()
                ))),
            }
        };
        for row in &self.layout.titles {
            let noted = stated_capacity(row).map_or(Ok(()), &mut note);
            noted.map_err(|error| error.at(self.sheet.line(row)))?;
        }
        if let Some(column) = self.layout.capacity {
            self.sheet.each_from(self.layout.first_row(), |row| match row.cell(column) {
                "" => Ok(()),
                cell => note(cell).or_else(|error| self.is_remark(row).then_some(()).ok_or(error)),
            })?;
        }
        found.ok_or_else(no_capacity)
    }

    fn size(&self, what: &str, cell: &str) -> Result<Size, Error> {
        if cell.is_empty() {
            return Err(Error::input("the row has no size; fill it in, or delete the row"));
        }
        Size::read(what, &self.notation.plain(what, cell)?)
    }

    fn count(&self, row: &Record) -> Result<usize, Error> {
        match self.layout.count.map_or("", |column| row.cell(column)) {
            "" => Ok(1),
            cell => Size::read_count("the count", &self.notation.plain("the count", cell)?),
        }
    }

    fn group<'r>(&self, row: &'r Record) -> Result<&'r str, Error> {
        let group = self.layout.group.map_or("", |column| row.cell(column));
        if is_placeholder(group) && self.options.group_column.is_none() {
            return Err(Error::input(format!(
                "the group {} may mean that there is none; if so, empty the cell, and if it is a \
                 name, confirm the column with --group-column",
                quoted(group)
            )));
        }
        Ok(group)
    }

    /// Whether a row without a size is a comment, or the header again where two files were joined.
    fn is_remark(&self, row: &Record) -> bool {
        let is_header = |header: &Record| header.cells().eq(row.cells());
        let first = row.cell(0);
        first == "#" || first.starts_with("# ") || self.layout.header.as_ref().is_some_and(is_header)
    }

    /// People leave out empty cells at the end of a row, but a file that stops there may have lost them.
    fn check_not_cut(&self, row: &Record) -> Result<(), Error> {
        if !self.sheet.stops_in(row) {
            return Ok(());
        }
        Err(Error::input(format!(
            "the file ends after {} of the row's {} cells; it is cut short, or else needs a line end",
            row.len(),
            self.layout.width
        )))
    }

    /// The size's heading, if the unit `m` under it more likely means metres or minutes than thousandths.
    fn heading_against_milli(&self) -> Option<&str> {
        let header = self.layout.header.as_ref().filter(|_| self.options.size_column.is_none())?;
        let heading = header.cell(self.layout.size);
        ["length", "width", "duration"].iter().any(|word| key(heading).contains(word)).then_some(heading)
    }

    /// Under `Memory (Mi)`, a capacity of `64Gi` would make every item a millionth of what was meant.
    fn check_unit(&self, largest: &Size, capacity: &Size) -> Result<(), Error> {
        let (Some(header), None) = (&self.layout.header, &self.options.size_column) else {
            return Ok(());
        };
        let heading = header.cell(self.layout.size);
        let mut words = heading.split(|c: char| !c.is_alphabetic());
        let word = words.rfind(|word| !word.is_empty()).unwrap_or("");
        let spelling = word.to_ascii_uppercase().replace('I', "i");
        let unit = format!("1{spelling}").parse::<Size>().ok().filter(|_| word.len() > 1);
        match unit {
            Some(unit) if !largest.is_zero() && largest.to_ratio() * unit.to_ratio() <= capacity.to_ratio() => {
                Err(Error::input(format!(
                    "the heading {heading} gives sizes in {word}, but the capacity {} seems not to be; \
                     give --capacity in {word} without a unit, or confirm with --size-column {heading}",
                    capacity.to_readable(),
                    heading = quoted(heading)
                ))
                .at(self.sheet.line(header)))
            }
            _ => Ok(()),
        }
    }
}

fn check_not_milli(heading: &str, cell: &str) -> Result<(), Error> {
    if !cell.ends_with('m') {
        return Ok(());
    }
    Err(Error::input(format!(
        "the unit of {} means thousandths, not metres or minutes; drop it, or confirm with --size-column {}",
        quoted(cell),
        quoted(heading)
    )))
}

fn check_not_total(row: &Record) -> Result<(), Error> {
    let label = row.filled().next().unwrap_or("");
    let word = label.trim_end_matches([':', ' ']);
    if !TOTALS.iter().any(|total| word.eq_ignore_ascii_case(total)) {
        return Ok(());
    }
    Err(Error::input(format!(
        "the row {} looks like a sum of other rows; delete it, or rename it if it is an item",
        quoted(label)
    )))
}
