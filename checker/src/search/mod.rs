//! Checks a search, node by node: each refutes that its items X fit in its m bins.

mod branch;
mod candidates;
mod ceiling;
mod dominance;
mod kinds;
mod knapsack;
mod schedule;
mod table;
mod tree;

use crate::bound::{largest_group, total_size};
use crate::certificate::{Node, Table};
use crate::demand::Demand;
use crate::error::{Result, require};
use crate::instance::Instance;
use crate::natural::Natural::{self, Word};
use crate::work::{BASE_STEPS, Work, steps};
use kinds::Kinds;
use table::Weighting;
use tree::{Cursor, Vertex};

/// The further steps of work that each node and each step of a table may take.
const STEPS_PER_NODE: u64 = 1 << 24;
const STEPS_PER_WEIGHT: u64 = 1 << 19;

/// A search whose shape has been checked, and whose items have become kinds.
struct Search<'a> {
    /// The instance.
    instance: &'a Instance,
    /// Its items of positive size.
    kinds: Kinds,
    /// The tables.
    tables: Vec<Weighting>,
    /// The nodes, each before those below it.
    vertices: Vec<Vertex>,
}

/// What a node has to refute, and the weights that it may use.
struct Goal<'a> {
    /// X: how many items of each kind are left.
    counts: &'a [usize],
    /// m: how many bins are left.
    bins: usize,
    /// The weight of each kind.
    weights: Vec<u64>,
    /// W: no feasible bin of X weighs more.
    limit: u64,
    /// s(X).
    size: Natural,
    /// w(X).
    weight: Natural,
    /// How many items of X each group of [`Kinds`] has.
    members: Vec<usize>,
}

pub(crate) fn check(instance: &Instance, tables: &[Table], nodes: &[Node], lower: usize, demand: &Demand) -> Result {
    let kinds = Kinds::new(instance);
    let vertices = tree::proof_tree(&kinds, nodes, tables.len(), lower)?;
    let mut limit = steps(nodes.len()).saturating_mul(STEPS_PER_NODE).saturating_add(BASE_STEPS);
    let mut weightings = Vec::new();
    for (index, table) in tables.iter().enumerate() {
        let weighting = Weighting::new(&kinds, table);
        weightings.push(weighting.map_err(|error| error.within(format_args!("table {index}")))?);
        limit = limit.saturating_add(steps(table.steps.len()).saturating_mul(STEPS_PER_WEIGHT));
    }
    let search = Search { instance, kinds, tables: weightings, vertices };
    let work = Work::new(demand.work_limit.unwrap_or(limit), &instance.capacity);
    schedule::run(&search, work, demand.threads)
}

impl Search<'_> {
    /// Checks the node at `position`, taking on trust that the other nodes pass.
    fn check_node(&self, position: usize, cursor: &mut Cursor, work: &mut Work) -> Result {
        let vertex = &self.vertices[position];
        let counts = cursor.move_to(&self.vertices, position);
        let outcome = self.goal(vertex, counts, work).and_then(|goal| match vertex.pivot {
            Some(pivot) => branch::branch(self, vertex, pivot, &goal, work),
            None => self.leaf(&goal),
        });
        match outcome {
            Err(error) if error.rule().is_some() => Err(error.within(format_args!("node {}", vertex.node))),
            outcome => outcome,
        }
    }

    fn goal<'a>(&self, vertex: &Vertex, counts: &'a [usize], work: &mut Work) -> Result<Goal<'a>> {
        work.sizes(counts.len().saturating_mul(4))?;
        let mut goal = Goal {
            counts,
            bins: vertex.bins,
            weights: vec![0; counts.len()],
            limit: 0,
            size: Natural::ZERO,
            weight: Natural::ZERO,
            members: vec![0; self.kinds.groups],
        };
        if let Some(table) = vertex.table.map(|index| &self.tables[index]) {
            let taken = table.steps_taken(&self.kinds);
            if vertex.introduces_table {
                table.table_limit(&self.instance.capacity, &taken, counts, work)?;
            }
            goal.weights = taken.into_iter().map(|step| table.weight(step)).collect();
            goal.limit = table.limit;
        }
        for ((kind, &count), &weight) in self.kinds.list.iter().zip(counts).zip(&goal.weights) {
            goal.size = goal.size.plus(&kind.size.times(&count.into()));
            goal.weight = goal.weight.plus(&Word(weight).times(&count.into()));
            if let Some(group) = kind.group {
                goal.members[group] = goal.members[group].saturating_add(count);
            }
        }
        Ok(goal)
    }

    /// One of three rules must hold. The message comes from the weights, if there are any.
    fn leaf(&self, goal: &Goal) -> Result {
        // Groups of one are not counted: they refute only m = 0, as the total size does.
        let largest = goal.members.iter().copied().max().unwrap_or(0);
        let by_size = || total_size(self.instance, &goal.size, goal.bins);
        weights(goal)
            .or_else(|error| largest_group(largest, goal.bins).map_err(|_| error))
            .or_else(|error| by_size().map_err(|other| if goal.weight.is_zero() { other } else { error }))
    }
}

fn weights(goal: &Goal) -> Result {
    let Goal { weight, bins, limit, .. } = goal;
    require!(
        "weights",
        *weight > Word(*limit).times(&(*bins).into()),
        "the total weight {weight} is not above {bins} bins of weight {limit}"
    );
    Ok(())
}
