//! The content of a bin, in types of item.

/// Some items of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Part {
    /// The index of the type.
    pub item: u32,
    /// How many.
    pub copies: u32,
}

/// A bin.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Pattern {
    /// The index of its kind.
    pub kind: u32,
    /// Its items: by type, with one part to a type, so that equal bins are equal patterns.
    pub parts: Vec<Part>,
}

/// Patterns, each with the number of bins that hold it.
pub(super) type Plan = Vec<(Pattern, u64)>;

impl Pattern {
    /// A bin with these parts, in any order.
    pub fn new(kind: u32, mut parts: Vec<Part>) -> Self {
        normalize(&mut parts);
        Self { kind, parts }
    }
}

/// Sorts parts by type, with one part to a type.
pub(super) fn normalize(parts: &mut Vec<Part>) {
    parts.sort_unstable();
    parts.dedup_by(|later, first| {
        let same = later.item == first.item;
        if same {
            first.copies += later.copies;
        }
        same
    });
}

/// The number of items in a bin.
pub(super) fn item_count(parts: &[Part]) -> u64 {
    parts.iter().map(|part| u64::from(part.copies)).sum()
}

/// The number of bins in a plan.
pub(super) fn bin_count(plan: &[(Pattern, u64)]) -> u64 {
    plan.iter().map(|(_, bins)| bins).sum()
}

/// How many such bins the counts can fill.
pub(super) fn repeats(parts: &[Part], counts: &[u64]) -> u64 {
    parts.iter().map(|part| counts[part.item as usize] / u64::from(part.copies)).min().unwrap_or(0)
}

/// Whether the counts can fill one such bin.
pub(super) fn is_within(parts: &[Part], counts: &[u64]) -> bool {
    parts.iter().all(|part| u64::from(part.copies) <= counts[part.item as usize])
}
