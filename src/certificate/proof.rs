//! Proofs of lower bounds, as `docs/certificate.md` specifies them.

use serde::Serialize;

use crate::model::problem::ItemId;

/// Why the items need at least some number of bins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "rule", rename_all = "kebab-case")]
pub(crate) enum Proof {
    /// One bin fewer cannot hold the total size.
    TotalSize,
    /// Some group has that many items.
    LargestGroup,
    /// Node 0 refutes one bin fewer.
    Search {
        /// Each is introduced by one node.
        tables: Vec<Table>,
        /// A tree, each parent before its children.
        nodes: Vec<Node>,
    },
}

/// Weights for the items, and the most that a bin can weigh.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Table {
    /// An item of each group whose conflicts the limit relies on.
    pub groups: Vec<ItemId>,
    /// The weight of items from this item's size upwards, within its pool.
    pub steps: Vec<(ItemId, u64)>,
    /// The capacity of a grid that sizes are rounded down to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid: Option<u64>,
    /// No bin weighs more.
    pub limit: u64,
}

/// The refutation of one set of items in one number of bins.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Node {
    /// The table that this node introduces; without one it inherits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<usize>,
    /// The item whose bin is branched on; a leaf has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pivot: Option<ItemId>,
    /// The pivot's bins; present exactly when there is a pivot.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branches: Option<Vec<Branch>>,
}

/// One bin for a pivot, and the refutation of what is left.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Branch {
    /// An item of each kind in the bin, repeated for copies.
    pub bin: Vec<ItemId>,
    /// The index of the refuting node.
    pub node: usize,
}
