//! How much of a result is the scheme's work: where its guess came from, and whose packing is shown.

use std::fmt;

/// Where the scheme's guesses came from. It displays as the value of `guess_source` in `--json`.
///
/// ```
/// use cliquepack::{GuessSource, Instance, Item, Options};
///
/// let instance = Instance::new(10, [Item::new(4).count(5)])?;
/// let solution = cliquepack::solve(&instance, &Options::new().scheme_only(true))?;
/// assert_eq!(solution.guess_source(), Some(GuessSource::Lp));
/// # Ok::<(), cliquepack::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GuessSource {
    /// A solution of the pattern LP on the rounded slots. No packing of the items supplied it.
    Lp,
    /// They were read off a finished packing, which a search had found or the caller gave.
    Packing,
    /// The paper's enumeration.
    Exhaustive,
}

impl GuessSource {
    /// A phrase that completes "The guess was".
    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Lp => "made on the rounded slots",
            Self::Packing => "read off a finished packing",
            Self::Exhaustive => "found by enumeration",
        }
    }
}

impl fmt::Display for GuessSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lp => "lp",
            Self::Packing => "packing",
            Self::Exhaustive => "exhaustive",
        })
    }
}

/// Whose packing a result has. It displays as the value of `packing_source` in `--json`.
///
/// ```
/// use cliquepack::{Instance, Item, Options, PackingSource};
///
/// let instance = Instance::new(10, [Item::new(4).count(5)])?;
/// let solution = cliquepack::solve(&instance, &Options::new().scheme_only(true))?;
/// assert_eq!(solution.packing_source(), PackingSource::Scheme);
/// # Ok::<(), cliquepack::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PackingSource {
    /// The scheme's own bins, as its record has them.
    Scheme,
    /// A local search was given the scheme's bins, and found fewer.
    Polished,
    /// The scheme had no part in it: it is from a greedy method, a search, or the caller.
    #[default]
    Search,
}

impl PackingSource {
    /// A phrase that completes "The packing is".
    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Scheme => "the scheme's own",
            Self::Polished => "the scheme's, polished by local search",
            Self::Search => "from a search, not from the scheme",
        }
    }
}

impl fmt::Display for PackingSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Scheme => "scheme",
            Self::Polished => "polished",
            Self::Search => "search",
        })
    }
}

/// The scheme's part in a result, beside what its record says.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Provenance {
    /// Whose packing the result has.
    pub packing: PackingSource,
    /// Whether the scheme was stopped before any guess had succeeded.
    pub gave_up: bool,
}
