//! How each attempt of the tree searches.

use crate::search::dive::guess::Manner;

/// The width of the first proof search. Most proofs for the reference data need no more.
const FIRST_WIDTH: usize = 64;

/// How one attempt searches.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Style {
    /// The most candidates to branch on; at 0 it only guesses.
    pub width: usize,
    /// The most dual solutions to average at a node.
    pub samples: i64,
    /// The attempt ends after this many failed guesses.
    pub guesses: usize,
    /// How to guess.
    pub manner: Manner,
    /// Whether guesses go by an even cover rather than by the vertex of the LP.
    pub is_tempered: bool,
    /// Whether the LP may use exchanges, which make it faster and a little weaker.
    pub exchanges: bool,
    /// Whether the bins of each kind are made whole before any is filled, or only when the LP has no whole bin.
    pub splits_early: bool,
}

impl Style {
    /// A dive, given how many came before it.
    pub fn dive(attempt: u32) -> Self {
        let splits_early = attempt % 4 >= 2;
        let bold = Self {
            width: 0,
            samples: 0,
            guesses: 4,
            manner: Manner::Bold,
            is_tempered: false,
            exchanges: true,
            splits_early,
        };
        if attempt == 0 {
            bold
        } else if attempt.is_multiple_of(2) {
            Self { manner: Manner::Wary { caution: 100 }, is_tempered: true, ..bold }
        } else {
            let caution = [2, 4, 1, 0][attempt as usize / 2 % 4];
            Self { width: 2, guesses: 8, manner: Manner::Wary { caution }, ..bold }
        }
    }

    /// A proof search, given how many came before it. The width grows without end, so some attempt needs no guess.
    pub fn proof(attempt: u32) -> Self {
        let width = FIRST_WIDTH.saturating_mul(2_usize.saturating_pow(attempt));
        Self {
            width,
            samples: 4,
            guesses: 8,
            manner: Manner::Gradual,
            is_tempered: false,
            exchanges: false,
            splits_early: true,
        }
    }
}
