//! Writes a packing as a table that is safe to open in a spreadsheet.

use std::io::{self, Write};

use crate::input::printable;
use crate::model::instance::Instance;
use crate::model::packing::Packing;

/// Spreadsheets keep this many significant digits of a number.
const SPREADSHEET_DIGITS: usize = 15;

impl Packing {
    /// A CSV table with each item's number, id, group, size and bin, which [`Packing::read`] reads back.
    ///
    /// Text that a spreadsheet would run as a formula, round, or turn into a date gets a leading
    /// apostrophe.
    ///
    /// ```
    /// use cliquepack::{Instance, Item, Packing};
    ///
    /// let instance = Instance::new(10, [Item::new(6).id("db").group("a"), Item::new(4).id("=1+1")])?;
    /// let packing = Packing::new(vec![vec![0, 1]]);
    /// let table = packing.to_csv(&instance);
    /// assert_eq!(table, "item,id,group,size,bin\n0,db,a,6,0\n1,'=1+1,,4,0\n");
    /// assert_eq!(Packing::read(table.as_bytes(), &instance)?, packing);
    /// # Ok::<(), cliquepack::Error>(())
    /// ```
    pub fn to_csv(&self, instance: &Instance) -> String {
        let mut table = Vec::new();
        // Writing to memory cannot fail, and all that is written is text.
        let _ = self.write_csv(instance, &mut table);
        String::from_utf8(table).unwrap_or_default()
    }

    /// Writes the table of [`Packing::to_csv`] a line at a time.
    pub(crate) fn write_csv(&self, instance: &Instance, stream: &mut dyn Write) -> io::Result<()> {
        // Without a byte-order mark, Excel reads UTF-8 as the system's code page.
        let is_ascii = instance.rows().flat_map(|row| [row.id, row.group]).flatten().all(str::is_ascii)
            && (0..self.bins().len()).all(|bin| self.label(bin).is_ascii())
            && self.bins().iter().flatten().filter_map(|&item| self.unknown_name(item)).all(str::is_ascii);
        writeln!(stream, "{}item,id,group,size,bin", if is_ascii { "" } else { "\u{feff}" })?;
        let mut line = String::new();
        for (index, bin) in self.bins().iter().enumerate() {
            let mut label = String::new();
            push_cell(&mut label, &self.label(index), '\n');
            for &item in bin {
                let (row, stranger) = (instance.row_of(item), self.unknown_name(item));
                line.clear();
                if stranger.is_none() {
                    line.push_str(itoa::Buffer::new().format(item));
                }
                line.push(',');
                let (id, group) = row.as_ref().map_or((stranger, None), |row| (row.id, row.group));
                push_cell(&mut line, id.unwrap_or(""), ',');
                push_cell(&mut line, group.unwrap_or(""), ',');
                push_cell(&mut line, &row.map_or_else(String::new, |row| row.size.to_plain()), ',');
                line.push_str(&label);
                stream.write_all(line.as_bytes())?;
            }
        }
        Ok(())
    }
}

fn push_cell(table: &mut String, text: &str, end: char) {
    // Spreadsheets of other countries split at semicolons, where a formula could then begin.
    let is_quoted = text.bytes().any(|byte| b"\",;\t\r\n".contains(&byte));
    let guard = if needs_guard(text) { "'" } else { "" };
    let text = printable(text);
    if is_quoted {
        table.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        table.extend([guard, &text]);
    }
    table.push(end);
}

/// Whether a spreadsheet would take this text for something else than it says.
fn needs_guard(text: &str) -> bool {
    let visible = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    match visible.chars().next() {
        _ if text.starts_with(['\t', '\r', '\n']) => true,
        Some('=' | '+' | '-' | '@' | '\'' | '＝' | '＋' | '－' | '＠') => true,
        Some('0'..='9' | '.') => !is_kept_number(visible),
        _ => is_month_and_day(visible),
    }
}

/// Whether the text is a plain decimal that a spreadsheet shows as it is.
fn is_kept_number(text: &str) -> bool {
    let (whole, places) = text.split_once('.').unwrap_or((text, ""));
    let mut digits = whole.bytes().chain(places.bytes());
    digits.all(|byte| byte.is_ascii_digit())
        && whole.len() + places.len() <= SPREADSHEET_DIGITS
        && (whole == "0" || whole.starts_with(|first| first != '0'))
        && !(text.contains('.') && text.ends_with(['0', '.']))
}

/// Whether the text is like `mar-1` or `SEPT2`.
fn is_month_and_day(text: &str) -> bool {
    #[rustfmt::skip]
    const MONTHS: [&str; 12] = [
        "january", "february", "march", "april", "may", "june", "july", "august", "september",
        "october", "november", "december",
    ];
    let (name, day) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
    let is_month = |month: &&str| month.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    name.len() >= 3
        && day.ends_with(|last: char| last.is_ascii_digit())
        && !day.contains(char::is_alphabetic)
        && MONTHS.iter().any(is_month)
}
