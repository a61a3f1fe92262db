//! Splits delimited text into rows of cells, for instances and for packings.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use super::{line_at, lines};
use crate::model::error::Error;

/// Tried in this order.
const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header is looked for in this many rows.
const HEAD_ROWS: usize = 100;

/// The delimiter is told from this many bytes.
const HEAD_BYTES: usize = 1 << 16;

/// Delimited text.
pub(super) struct Sheet<'a> {
    /// The whole file.
    text: Cow<'a, str>,
    /// What separates cells; a space stands for any run of spaces.
    delimiter: u8,
}

/// A row of a sheet.
#[derive(Clone, Debug, Default)]
pub(super) struct Record {
    /// The cells, with quoting undone.
    cells: StringRecord,
}

impl Record {
    /// A cell without the blanks around it; empty if the row is too short.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", trim)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(trim)
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether the row is empty, a rule such as `---|---`, or a Markdown fence.
    fn is_blank(&self) -> bool {
        let text = self.cells.as_slice();
        let is_rule = || text.contains("---") && text.bytes().all(|b| b"-+: ".contains(&b));
        let is_fence = || self.len() == 1 && text.starts_with("```");
        !text.starts_with(|first: char| first.is_ascii_alphanumeric())
            && (trim(text).is_empty() || is_rule() || is_fence())
    }

    fn offset(&self) -> usize {
        self.cells.position().map_or(0, |at| at.byte() as usize)
    }
}

/// Removes blanks, the invisible ones of pasted text included.
pub(super) fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}\x1a".contains(c)),
    }
}

/// Whether a cell is what programs, spreadsheets and people write for a missing value.
pub(super) fn is_placeholder(cell: &str) -> bool {
    #[rustfmt::skip]
    const WORDS: [&str; 18] = [
        "-", "–", "—", "-1", "-1.0", "?", "n/a", "na", "nan", "null", "none", "<none>", "unassigned", "#n/a", "#ref!",
        "#value!", "#name?", "#div/0!",
    ];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

impl<'a> Sheet<'a> {
    /// The sheet with the given delimiter, or else the one of a `sep=;` line, or else the one under
    /// which `rate` finds most headings in a row.
    pub fn new(text: &'a str, delimiter: Option<u8>, rate: impl Fn(&Record) -> usize) -> Result<Self, Error> {
        let delimiter = delimiter.or_else(|| declared_delimiter(text));
        let delimiter = delimiter.unwrap_or_else(|| likeliest_delimiter(text, rate));
        let text = check_quotes(text, delimiter)?;
        Ok(Self { text, delimiter })
    }

    pub fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// The rows that are not blank.
    pub fn records(&self) -> Records<'_> {
        let reader = ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(self.text.as_bytes());
        let mut records = Records { reader, record: Record::default(), is_aligned: self.delimiter == b' ' };
        if declared_delimiter(&self.text).is_some() {
            records.next();
        }
        records
    }

    /// The first rows, among which is the header if there is one.
    pub fn head(&self) -> Vec<Record> {
        let mut records = self.records();
        let head = std::iter::from_fn(|| records.next().cloned());
        head.take(HEAD_ROWS).collect()
    }

    /// Calls `visit` on each row from the one with this index, and ties its error to the row's line.
    pub fn each_from(&self, first: usize, mut visit: impl FnMut(&Record) -> Result<(), Error>) -> Result<(), Error> {
        let mut records = self.records();
        records.skip(first);
        while let Some(record) = records.next() {
            visit(record).map_err(|error| error.at(self.line(record)))?;
        }
        Ok(())
    }

    /// The line on which a row begins.
    pub fn line(&self, record: &Record) -> u64 {
        line_at(&self.text, self.text.len() - self.text_from(record).len())
    }

    /// Whether the file ends in this row, without a line end.
    pub fn stops_in(&self, record: &Record) -> bool {
        !self.text_from(record).contains(['\r', '\n'])
    }

    /// The parser places a row before the line ends that it skips.
    fn text_from(&self, record: &Record) -> &str {
        let rest = self.text.get(record.offset()..).unwrap_or("");
        rest.trim_start_matches(['\r', '\n'])
    }

    /// Refuses a row whose cells cannot be matched with `width` headings.
    pub fn check_width(&self, record: &Record, width: usize) -> Result<(), Error> {
        let found = record.len();
        let remedy = match self.delimiter {
            _ if found == width => return Ok(()),
            b' ' => "separate the cells with commas or tabs, since spaces cannot show an empty one",
            _ if record.cells().skip(width).all(str::is_empty) => return Ok(()),
            b',' => "put quotes around a cell that holds a comma, and write decimals with a point",
            _ => "put quotes around a cell that holds the delimiter, or name the right one with --delimiter",
        };
        Err(Error::input(format!("the row has {found} cells, but the table has {width} columns; {remedy}")))
    }
}

/// Lends out one row after another, so that a row costs no allocation.
pub(super) struct Records<'a> {
    /// The parser.
    reader: csv::Reader<&'a [u8]>,
    /// The current row.
    record: Record,
    /// Whether runs of delimiters count as one.
    is_aligned: bool,
}

impl Records<'_> {
    /// Passes over this many rows, and tells how many there were.
    pub fn skip(&mut self, rows: usize) -> usize {
        (0..rows).take_while(|_| self.next().is_some()).count()
    }

    pub fn next(&mut self) -> Option<&Record> {
        // Reading valid UTF-8 from memory, with rows of any width, cannot fail.
        while self.reader.read_record(&mut self.record.cells).ok()? {
            if self.is_aligned {
                let mut cells: StringRecord = self.record.filled().collect();
                cells.set_position(self.record.cells.position().cloned());
                self.record.cells = cells;
            }
            if !self.record.is_blank() {
                return Some(&self.record);
            }
        }
        None
    }
}

/// The delimiter of the line `sep=;`, which Excel reads at the top of a file.
fn declared_delimiter(text: &str) -> Option<u8> {
    let line = lines(text).next()?.trim_matches('"');
    let (key, value) = line.split_at_checked(4)?;
    let delimiter = value.bytes().next().filter(u8::is_ascii)?;
    let is_alone = value.bytes().all(|byte| byte == delimiter);
    (key.eq_ignore_ascii_case("sep=") && is_alone).then_some(delimiter)
}

fn likeliest_delimiter(text: &str, rate: impl Fn(&Record) -> usize) -> u8 {
    let text = &text[..text.floor_char_boundary(HEAD_BYTES)];
    // The most headings in a row and that row's width; without headings, the commonest width.
    let merit = |delimiter: u8| {
        let text = text.into();
        let head = Sheet { text, delimiter }.head();
        let best = head.iter().map(|row| (rate(row), row.len())).max();
        best.filter(|best| best.0 > 0).unwrap_or_else(|| {
            let mut widths: Vec<_> = head.iter().map(Record::len).collect();
            widths.sort_unstable();
            (0, widths.get(widths.len() / 2).copied().unwrap_or(0))
        })
    };
    let present = DELIMITERS.into_iter().filter(|&byte| text.contains(char::from(byte)));
    let best = present.rev().map(|byte| (merit(byte), byte)).max_by_key(|best| best.0);
    match best {
        Some(((1.., 2..), delimiter)) => delimiter,
        _ if text.contains(' ') && merit(b' ').0 >= 2 => b' ',
        Some(((_, 2..), delimiter)) => delimiter,
        // In a single column, a comma is part of a number.
        _ => b'\t',
    }
}

/// Refuses a stray quote, after which the parser would take whole rows for one cell, and drops spaces
/// before an opening quote, which would make the parser take it for text.
fn check_quotes(text: &str, delimiter: u8) -> Result<Cow<'_, str>, Error> {
    let breaks = [char::from(delimiter), '\r', '\n'];
    let is_padding = |c: char| c == ' ' && delimiter != b' ';
    let (mut tidy, mut copied, mut next) = (String::new(), 0, 0);
    while let Some(open) = text[next..].find('"').map(|found| next + found) {
        next = open + 1;
        let before = text[..open].trim_end_matches(is_padding);
        if !before.is_empty() && !before.ends_with(breaks) {
            continue;
        }
        let close = closing_quote(text, next).filter(|&close| {
            let after = text[close + 1..].trim_start_matches(is_padding);
            after.is_empty() || after.starts_with(breaks) || !text[open..close].contains(breaks)
        });
        let close = close.ok_or_else(|| {
            let message = "a quote opens a cell that is never closed; the file is cut short, or \
                           the quote must be removed";
            Error::input(message).at(line_at(text, open))
        })?;
        next = close + 1;
        if before.len() < open {
            tidy.push_str(&text[copied..before.len()]);
            copied = open;
        }
    }
    Ok(match copied {
        0 => text.into(),
        _ => (tidy + &text[copied..]).into(),
    })
}

/// The first quote from here on that is not doubled.
fn closing_quote(text: &str, mut from: usize) -> Option<usize> {
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
