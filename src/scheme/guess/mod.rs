//! The one interface through which the scheme gets its guesses, and its three sources.

mod exhaustive;
mod pattern_lp;
mod read_off;

use super::classes::Classified;
use super::patterns::{BinType, Pattern};
use super::recursive_enum::RoundGuess;
use super::shifting::Shifted;
use super::thresholds::Paper;
use crate::model::error::Error;
use crate::model::problem::{ItemId, Problem};

pub(crate) use exhaustive::enumerate;
pub(super) use pattern_lp::PatternLp;
pub(super) use read_off::ReadOff;
pub(crate) use read_off::feasible_bins;

/// Answers the questions that the paper answers by enumeration.
pub(super) trait Guesses<S> {
    /// Where the answers come from, in words.
    fn source(&self) -> &'static str;

    /// Patterns that use each slot exactly. Their counts add up to the guess of OPT.
    fn patterns(
        &mut self,
        problem: &Problem<S>,
        classified: &Classified<S>,
        shifted: &Shifted<S>,
    ) -> Result<Vec<Pattern>, Error>;

    /// One round's guess for one open type. By default no group is significant.
    fn round(&mut self, _: &Problem<S>, _: Paper, bin_type: &BinType<S>) -> Result<RoundGuess<S>, Error> {
        let patterns = vec![Pattern { slots: Vec::new(), count: bin_type.places.len() }];
        Ok(RoundGuess { significant: Vec::new(), slots: Vec::new(), patterns })
    }

    /// An integral point of P, if the source knows one: by item number, a type for each of `items`.
    fn partition(&self, _: &Problem<S>, _types: &[BinType<S>], _items: &[ItemId]) -> Option<Vec<Option<u32>>> {
        None
    }
}
