//! The partition LP: a vertex of the polytope P, which shares the remaining small items among the types.
//!
//! Any vertex will do, and every integral point of P is one. Three methods take turns: levelling,
//! which is near-linear but may miss; the point that a known packing gives; and an exact simplex,
//! which decides, for small inputs.

mod leveling;
mod simplex;

use super::guess::Guesses;
use super::patterns::BinType;
use super::thresholds::Thresholds;
use crate::model::amount::Amount;
use crate::model::error::Error;
use crate::model::problem::{ItemId, Problem};
use crate::model::size::Size;
use crate::solver::control::Control;

/// An item that several types share.
#[derive(Clone, Debug, serde::Serialize)]
pub(super) struct Split {
    /// The item.
    pub item: ItemId,
    /// Its share in each, by increasing type.
    pub shares: Vec<(usize, Size)>,
}

/// A vertex of P. The last type is the spare one, t′.
#[derive(Clone, Debug)]
pub(super) struct Vertex {
    /// The items that lie wholly in each type, by decreasing size.
    pub whole: Vec<Vec<ItemId>>,
    /// The fractional items.
    pub split: Vec<Split>,
    /// |t′|.
    pub spare: usize,
}

impl Vertex {
    /// Sorts `items` into `types` + 1 types; `homes` names a type for each whole item of the problem.
    fn of(items: &[ItemId], homes: &[Option<u32>], types: usize, split: Vec<Split>, spare: usize) -> Self {
        let mut whole = vec![Vec::new(); types + 1];
        for &item in items {
            if let Some(home) = homes[item as usize] {
                whole[home as usize].push(item);
            }
        }
        Self { whole, split, spare }
    }

    /// The type t′, whose places follow the `guess` first ones.
    pub fn spare_type<S: Amount>(&self, problem: &Problem<S>, guess: usize) -> BinType<S> {
        BinType::empty(guess..guess + self.spare, &problem.capacity)
    }
}

/// Finds a vertex for `items`, given by decreasing size, or fails because P is empty.
pub(super) fn partition<S: Amount>(
    problem: &Problem<S>,
    thresholds: &Thresholds<S>,
    types: &[BinType<S>],
    items: &[ItemId],
    guesses: &dyn Guesses<S>,
    control: &Control,
) -> Result<Vertex, Error> {
    let levelled = leveling::level(problem, thresholds, types, items);
    let Some(paper) = thresholds.paper else {
        return Ok(levelled);
    };
    let spare = paper.ceil(1, paper.guess);
    if levelled.spare <= spare {
        return Ok(Vertex { spare, ..levelled });
    }
    if let Some(homes) = guesses.partition(problem, types, items) {
        return Ok(Vertex::of(items, &homes, types.len(), Vec::new(), spare));
    }
    let all = [types, &[BinType::empty(paper.guess..paper.guess + spare, &problem.capacity)]].concat();
    let (homes, split) = simplex::find_vertex(problem, thresholds, &all, items, control)?;
    Ok(Vertex::of(items, &homes, types.len(), split, spare))
}
