//! A generated instance, in a form that is easy to shrink and easy for any solver to read.

use rand::Rng;
use rand_pcg::Pcg64;

use super::families::{self, FAMILIES};
use crate::model::instance::Instance;
use crate::model::item::Item;
use crate::model::size::Size;

/// A binary float gives back every decimal of this many digits.
const FLOAT_DIGITS: usize = 15;

/// A generated instance. Its items are named `i0`, `i1` and so on, and its sizes are decimals.
///
/// ```
/// use cliquepack::testing::Case;
///
/// let case = Case::generate(7, 100, 30);
/// let small = case.shrink(|case| case.instance().len() >= 2);
/// assert_eq!(small.instance().len(), 2);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// The generator that made it.
    pub(super) family: &'static str,
    /// Amounts are in units of 10 to the minus this.
    pub(super) places: u32,
    /// The size of a bin, at least 1.
    pub(super) capacity: u128,
    /// The items, none larger than a bin.
    pub(super) pieces: Vec<Piece>,
}

/// An item of a [`Case`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Piece {
    /// Its size, in the case's units.
    pub size: u128,
    /// Its group's number.
    pub group: Option<usize>,
}

impl Case {
    /// A case of at most `most_items` items. Successive numbers take the families in turn, and the
    /// cases grow with the number, so that a fault shows first on a small one.
    pub fn generate(seed: u64, number: u64, most_items: usize) -> Self {
        let mut random = Pcg64::new(seed.into(), number.into());
        let (round, family) = (number / FAMILIES.len() as u64, number % FAMILIES.len() as u64);
        let grown = usize::try_from(round.saturating_add(3).saturating_mul(2));
        let items = grown.unwrap_or(usize::MAX).min(most_items);
        let mut choose = |count| random.random_range(0..count as u64) as usize;
        let mut case = families::build(family as usize, items, &mut choose);
        case.pieces.truncate(most_items);
        case
    }

    /// The name of the generator that made the case.
    pub fn family(&self) -> &'static str {
        self.family
    }

    /// The case as an instance.
    pub fn instance(&self) -> Instance {
        let size = |amount| self.decimal(amount).parse::<Size>().expect("a short decimal is a size");
        let item = |(number, piece): (usize, &Piece)| {
            let group = piece.group.map(|group| format!("g{group}"));
            Item::new(size(piece.size)).id(format!("i{number}")).group(group.unwrap_or_default())
        };
        Instance::new(size(self.capacity), self.pieces.iter().enumerate().map(item))
            .expect("generators and shrinking keep each item within the capacity")
    }

    /// The instance as JSON, with a row for each item and no fractions. A number too long for a binary
    /// float is a string, so that it gets through any JSON parser.
    pub fn to_json(&self) -> String {
        let number = |amount| match self.decimal(amount) {
            text if text.len() > FLOAT_DIGITS => format!("\"{text}\""),
            text => text,
        };
        let row = |(item, piece): (usize, &Piece)| {
            let group = piece.group.map(|group| format!(", \"group\": \"g{group}\""));
            let (size, group) = (number(piece.size), group.unwrap_or_default());
            format!("\n  {{\"id\": \"i{item}\", \"size\": {size}{group}}}")
        };
        let rows = Vec::from_iter(self.pieces.iter().enumerate().map(row)).join(",");
        format!("{{\"capacity\": {}, \"items\": [{rows}\n]}}\n", number(self.capacity))
    }

    fn decimal(&self, amount: u128) -> String {
        let (unit, places) = (10_u128.pow(self.places), self.places as usize);
        let text = format!("{}.{:0places$}", amount / unit, amount % unit);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}
