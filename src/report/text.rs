//! Text, numbers and charts as the page shows them.

use std::fmt::{self, Display, Formatter, Write};

use num_traits::{ToPrimitive, Zero};

use crate::model::amount::Amount;
use crate::model::size::Size;

/// The parts that a whole is cut into for drawing.
pub(super) const GRID: u64 = 10_000;

/// The most characters of a number beside a bar.
const SHORT: usize = 13;

/// Text that is safe in an element or a quoted attribute, cut in the middle to about this many characters.
pub(super) struct Escaped<'a>(pub &'a str, pub usize);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(text, most) = *self;
        let half = most / 2;
        if text.chars().nth(most).is_some() {
            let (head, tail) = (text.char_indices().nth(half), text.char_indices().nth_back(half - 1));
            let [head, tail] = [head, tail].map(|cut| cut.map_or(0, |cut| cut.0));
            return write!(f, "{}…{}", Escaped(&text[..head], most), Escaped(&text[tail..], most));
        }
        text.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            _ if reorders(c) => f.write_char('\u{fffd}'),
            _ if c.is_control() => f.write_char(' '),
            _ => f.write_char(c),
        })
    }
}

/// Whether a character changes the direction or the lines of the text after it, and so could disguise a verdict.
pub(crate) fn reorders(character: char) -> bool {
    matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A user's name for something.
pub(super) fn name(text: &str) -> Escaped<'_> {
    Escaped(text, 40)
}

/// A count, with commas between thousands.
pub(super) struct Number(pub u64);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 / 1000 {
            0 => write!(f, "{}", self.0),
            thousands => write!(f, "{},{:03}", Number(thousands), self.0 % 1000),
        }
    }
}

/// `1 bin`, `2 bins`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", Number(count), if count == 1 { "" } else { "s" })
}

/// So many parts of [`GRID`], as a percentage.
pub(super) struct Percent(pub u64);

impl Percent {
    /// The share of one number in another, rounded up so that it is 0 only for none.
    pub fn of(part: &Size, whole: &Size) -> Self {
        let share = if whole.is_zero() { Zero::zero() } else { part.to_ratio() / whole.to_ratio() };
        Self(share.numer().grid_ceil(share.denom(), GRID))
    }
}

impl Display for Percent {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.0 / 100, self.0 % 100) {
            _ if self.0 == u64::MAX => f.write_str("over"),
            (whole, 0) => write!(f, "{whole}%"),
            (whole, places) if places % 10 == 0 => write!(f, "{whole}.{}%", places / 10),
            (whole, places) => write!(f, "{whole}.{places:02}%"),
        }
    }
}

/// A size, exactly, with commas between thousands if it is whole. It is cut if it is very long.
pub(super) fn amount(size: &Size) -> String {
    with_commas(&size.to_readable())
}

/// A cost or a number of bins, which never has a unit such as `Mi`.
pub(super) fn cost(size: &Size) -> String {
    with_commas(&size.to_plain())
}

fn with_commas(text: &str) -> String {
    text.parse().map_or_else(|_| Escaped(text, 24).to_string(), |whole| Number(whole).to_string())
}

/// A size for a narrow column: exact if that is short, and else to four digits.
pub(super) fn short_amount(size: &Size) -> String {
    let exact = amount(size);
    if let Some(mebibytes) = exact.strip_suffix("Mi").and_then(|digits| digits.parse::<f64>().ok())
        && mebibytes > 9999.0
    {
        return format!("≈{:.1}Gi", mebibytes / 1024.0);
    }
    match size.to_ratio().to_f64() {
        Some(near) if exact.len() > SHORT && near.is_normal() => {
            let rounded = format!("{near:.3e}");
            let plain = rounded.parse().ok().map(|value: f64| with_commas(&value.to_string()));
            format!("≈{}", plain.filter(|plain| plain.len() < SHORT).unwrap_or(rounded))
        }
        _ => exact,
    }
}

/// A section with a bar for each number and a note beneath, unless there are none.
pub(super) fn chart(f: &mut Formatter<'_>, title: &str, rows: &[(impl AsRef<str>, Size)], note: &str) -> fmt::Result {
    let Some(most) = rows.iter().map(|row| &row.1).max() else {
        return Ok(());
    };
    writeln!(f, "<section><h2>{title}</h2><table class=\"chart\">")?;
    for (label, number) in rows {
        let (label, width) = (Escaped(label.as_ref(), 60), Percent::of(number, most));
        writeln!(f, "<tr><th>{label}</th><td>{}</td><td><i style=\"width:{width}\"></i></td></tr>", cost(number))?;
    }
    write!(f, "</table>")?;
    if !note.is_empty() {
        write!(f, "<p class=\"note\">{note}</p>")?;
    }
    writeln!(f, "</section>")
}
