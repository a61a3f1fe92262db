//! Reads a certificate into typed values, none of which is believed yet.

use crate::error::{Cause, Result};
use crate::fraction::{Fraction, MAX_RATIONAL_LENGTH};
use crate::json::Reader;
use crate::record::{Record, record};

/// About how much memory a node takes once it is part of a tree.
const BYTES_TO_CHECK_A_NODE: usize = 256;

/// A certificate as it is written.
#[derive(Default)]
pub(crate) struct Certificate {
    /// The claimed ε.
    pub epsilon: Fraction,
    /// Its text.
    pub epsilon_text: String,
    /// The bins, as lists of items.
    pub packing: Vec<Vec<usize>>,
    /// The claimed L.
    pub lower_bound: usize,
    /// The proof that OPT ≥ L.
    pub proof: Proof,
    /// The record of the scheme.
    pub record: Option<Record>,
}

/// A proof of a lower bound.
#[derive(Default)]
pub(crate) enum Proof {
    #[default]
    TotalSize,
    LargestGroup,
    Search(Vec<Table>, Vec<Node>),
}

/// Weights for the items, and a limit on the weight of a bin.
#[derive(Default)]
pub(crate) struct Table {
    /// An item of each kept group.
    pub groups: Vec<usize>,
    /// Items with their weights.
    pub steps: Vec<(usize, u64)>,
    /// The capacity to which sizes are rounded down.
    pub grid: Option<u64>,
    /// The most that a bin is claimed to weigh.
    pub limit: u64,
}

/// A node of a search.
#[derive(Default)]
pub(crate) struct Node {
    /// The table that it introduces.
    pub table: Option<usize>,
    /// The item whose bin it branches on.
    pub pivot: Option<usize>,
    /// The branches, present exactly if the pivot is.
    pub branches: Option<Vec<Branch>>,
}

/// One choice of the pivot's bin.
#[derive(Default)]
pub(crate) struct Branch {
    /// Items that name the kinds in the bin.
    pub bin: Vec<usize>,
    /// The node that refutes the rest.
    pub node: usize,
}

/// Rule `format`: the text has exactly the shape of version 1.
pub(crate) fn format(bytes: &[u8]) -> Result<Certificate> {
    let mut reader = Reader::new(bytes, Cause::Rule("format"))?;
    let keys = ["format", "version", "epsilon", "packing", "lower_bound"];
    let certificate = reader.object(&keys, &["scheme"], |reader, key, it: &mut Certificate| {
        match key {
            "format" => drop(reader.keyword(&["cliquepack-certificate"])?),
            "version" => match reader.integer::<u64>()? {
                1 => {}
                other => return Err(reader.fault(format_args!("version {other} is not known"))),
            },
            "epsilon" => {
                it.epsilon_text = reader.string()?.into_owned();
                it.epsilon = reader.number(&it.epsilon_text, MAX_RATIONAL_LENGTH)?;
            }
            "packing" => it.packing = reader.list(Reader::integers)?,
            "lower_bound" => (it.lower_bound, it.proof) = lower_bound(reader)?,
            _ => it.record = Some(record(reader)?),
        }
        Ok(())
    })?;
    reader.end()?;
    Ok(certificate)
}

fn lower_bound(reader: &mut Reader) -> Result<(usize, Proof)> {
    reader.object(&["bins", "proof"], &[], |reader, key, it: &mut (usize, Proof)| {
        match key {
            "bins" => it.0 = reader.integer()?,
            _ => it.1 = proof(reader)?,
        }
        Ok(())
    })
}

fn proof(reader: &mut Reader) -> Result<Proof> {
    let (mut rule, mut tables, mut nodes) = ("", None, None);
    reader.object(&["rule"], &["tables", "nodes"], |reader, key, ()| {
        match key {
            "rule" => rule = reader.keyword(&["total-size", "largest-group", "search"])?,
            "tables" => tables = Some(reader.list(table)?),
            _ => nodes = Some(reader.list(node)?),
        }
        Ok(())
    })?;
    match (rule, tables, nodes) {
        ("total-size", None, None) => Ok(Proof::TotalSize),
        ("largest-group", None, None) => Ok(Proof::LargestGroup),
        ("search", Some(tables), Some(nodes)) => Ok(Proof::Search(tables, nodes)),
        _ => Err(reader.fault("a search has both \"tables\" and \"nodes\", other proofs neither")),
    }
}

fn table(reader: &mut Reader) -> Result<Table> {
    reader.object(&["groups", "steps", "limit"], &["grid"], |reader, key, it: &mut Table| {
        match key {
            "groups" => it.groups = reader.integers()?,
            "steps" => it.steps = reader.list(|reader| reader.pair(Reader::integer))?,
            "limit" => it.limit = reader.integer()?,
            _ => it.grid = Some(reader.integer()?),
        }
        Ok(())
    })
}

fn node(reader: &mut Reader) -> Result<Node> {
    reader.reserve(BYTES_TO_CHECK_A_NODE)?;
    let node = reader.object(&[], &["table", "pivot", "branches"], |reader, key, it: &mut Node| {
        match key {
            "table" => it.table = Some(reader.integer()?),
            "pivot" => it.pivot = Some(reader.integer()?),
            _ => it.branches = Some(reader.list(branch)?),
        }
        Ok(())
    })?;
    if node.pivot.is_some() != node.branches.is_some() {
        return Err(reader.fault("\"pivot\" and \"branches\" must come together"));
    }
    Ok(node)
}

fn branch(reader: &mut Reader) -> Result<Branch> {
    reader.object(&["bin", "node"], &[], |reader, key, it: &mut Branch| {
        match key {
            "bin" => it.bin = reader.integers()?,
            _ => it.node = reader.integer()?,
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use crate::json::tests::needs_more;

    #[test]
    fn nodes_count_as_the_memory_that_checking_them_takes() {
        assert!(needs_more("{}", 200, super::node) && !needs_more("{}", 300, super::node));
    }
}
