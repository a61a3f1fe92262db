//! Checks one node of a search.

use super::branch::branch;
use super::goal::Goal;
use super::table::Weighting;
use super::tree::{Cursor, Vertex};
use super::types::Types;
use crate::error::Result;
use crate::work::Work;

/// A search whose shape has been checked, and whose names have become types.
pub(super) struct Search<'a> {
    /// The root's items.
    pub types: Types<'a>,
    /// The tables.
    pub tables: Vec<Weighting<'a>>,
    /// The nodes, each before those below it.
    pub vertices: Vec<Vertex>,
}

impl Search<'_> {
    /// Checks the node at `position`, taking on trust that the other nodes pass.
    pub fn check_node(&self, position: usize, cursor: &mut Cursor, work: &mut Work) -> Result {
        match self.prove(position, cursor, work) {
            Err(error) if error.rule().is_some() => {
                Err(error.within(format_args!("node {}", self.vertices[position].node)))
            }
            outcome => outcome,
        }
    }

    fn prove(&self, position: usize, cursor: &mut Cursor, work: &mut Work) -> Result {
        let (types, vertex) = (&self.types, &self.vertices[position]);
        let Some(change) = &vertex.change else {
            return Ok(());
        };
        cursor.move_to(&self.vertices, position);
        let (counts, supply) = (&cursor.counts, cursor.supply(types, change));
        work.sizes(
            counts.len().saturating_add(supply.kinds.len()).saturating_mul(types.grains.len().saturating_add(3)),
        )?;
        let table = vertex.table.map(|index| &self.tables[index]);
        let (weights, limits) = match table {
            None => (vec![0; counts.len()], &[][..]),
            Some(table) => {
                let taken = table.steps_taken(types);
                if vertex.introduces_table {
                    table.table_limit(types, &taken, counts, supply.ranges, work)?;
                }
                (taken.into_iter().map(|step| table.weight(step)).collect(), table.limits)
            }
        };
        let goal = || Goal::new(types, counts, supply, weights, limits);
        match vertex.pivot {
            Some(pivot) => {
                let children = vertex.children.iter().map(|&child| &self.vertices[child]);
                branch(&goal(), pivot, children, table.map_or(&[], |table| &table.kept), work)
            }
            None if vertex.children.is_empty() => goal().leaf(),
            None => Ok(()),
        }
    }
}
