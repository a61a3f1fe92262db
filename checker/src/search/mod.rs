//! Checks a search, node by node: each refutes that its items X can be packed within its budget.

mod branch;
mod dominance;
mod goal;
mod knapsack;
mod listing;
mod node;
mod schedule;
mod supply;
mod table;
mod tree;
mod types;

use crate::certificate::proof::Tree;
use crate::demand::Demand;
use crate::error::Result;
use crate::model::{Model, Resource};
use crate::natural::Natural;
use crate::work::{BASE_STEPS, Work, steps};
use node::Search;
use table::Weighting;
use types::Types;

/// The further steps of work that each node and each step of a table may take.
const STEPS_PER_NODE: u64 = 1 << 24;
const STEPS_PER_WEIGHT: u64 = 1 << 19;
/// A wide instance may take this many times as much, which makes the base a minute of two cores.
const WIDE_FACTOR: u64 = 32;

/// The items cannot be packed within the budget, for which `None` stands if it is −1.
pub(crate) fn check(model: &Model, tree: &Tree, budget: Option<Natural>, demand: &Demand) -> Result {
    let types = Types::root(model, tree)?;
    let vertices = tree::proof_tree(&types, tree, budget)?;
    let mut limit = steps(tree.nodes.len()).saturating_mul(STEPS_PER_NODE).saturating_add(BASE_STEPS);
    let mut tables = Vec::new();
    for (index, table) in tree.tables.iter().enumerate() {
        let weighting = Weighting::new(&types, table);
        tables.push(weighting.map_err(|error| error.within(format_args!("table {index}")))?);
        limit = limit.saturating_add(steps(table.weights.len()).saturating_mul(STEPS_PER_WEIGHT));
    }
    if model.wide.is_some() {
        limit = limit.saturating_mul(WIDE_FACTOR);
    }
    let longest = model.resources.iter().map(Resource::largest_capacity).max().unwrap_or(&Natural::ZERO);
    let work = Work::new(limit, longest, demand);
    schedule::run(&Search { types, tables, vertices }, work, demand.threads)
}
