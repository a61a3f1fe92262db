//! Text and numbers as the page shows them.

use std::fmt::{self, Display, Formatter, Write};

use crate::model::size::Size;

/// The parts that a whole is cut into for drawing.
pub(super) const GRID: u64 = 10_000;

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
pub(super) struct Number(pub usize);

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 / 1000 {
            0 => write!(f, "{}", self.0),
            thousands => write!(f, "{},{:03}", Number(thousands), self.0 % 1000),
        }
    }
}

/// `1 bin`, `2 bins`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", Number(count), if count == 1 { "" } else { "s" })
}

/// So many parts of [`GRID`], as a percentage.
pub(super) struct Percent(pub u64);

impl Percent {
    /// The share of one count in another, rounded up so that it is 0 only for none.
    pub fn of(part: usize, whole: usize) -> Self {
        Self((part as u128 * u128::from(GRID)).div_ceil(whole.max(1) as u128) as u64)
    }
}

impl Display for Percent {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.0 / 100, self.0 % 100) {
            (whole, 0) => write!(f, "{whole}%"),
            (whole, places) if places % 10 == 0 => write!(f, "{whole}.{}%", places / 10),
            (whole, places) => write!(f, "{whole}.{places:02}%"),
        }
    }
}

/// A size, with commas between thousands if it is whole, and cut if it is very long.
pub(super) fn amount(size: &Size) -> String {
    let text = size.to_readable();
    text.parse().map_or_else(|_| Escaped(&text, 24).to_string(), |whole| Number(whole).to_string())
}
