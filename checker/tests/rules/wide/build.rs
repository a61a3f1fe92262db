//! Short ways to write version 2 certificates.

use serde_json::{Value, json};

use crate::case::Case;

pub const PROOF: &str = "/lower_bound/proof";

/// A bin's kind, and its rows with their copies.
pub type Bin<'a> = (usize, &'a [(usize, u64)]);

/// Each bin once.
pub fn packing(bins: &[Bin]) -> Value {
    bins.iter().map(|(kind, items)| json!({"kind": kind, "times": 1, "items": items})).collect()
}

/// A node whose branches lead to the nodes from `first` on.
pub fn pivot(row: usize, bins: &[Bin], first: usize) -> Value {
    let branch = |((kind, items), node): (&Bin, usize)| json!({"kind": kind, "items": items, "node": node});
    json!({"pivot": row, "branches": bins.iter().zip(first..).map(branch).collect::<Vec<_>>()})
}

/// Rows written as in `"3 2a 4,1b"`: a size in the resources x and y or a bare one, and then a letter for the group.
pub fn rows(items: &str) -> Value {
    let row = |item: &str| {
        let (size, group) = item.split_at(item.find(char::is_alphabetic).unwrap_or(item.len()));
        json!({"size": size.split_once(',').map_or(json!(size), |(x, y)| json!({"x": x, "y": y})), "group": group})
    };
    items.split_whitespace().map(row).collect()
}

impl Case {
    /// A packing, and a claim so weak that it needs no proof.
    pub fn packed(instance: Value, packing: Value) -> Self {
        let certificate = json!({
            "format": "cliquepack-certificate", "version": 2, "epsilon": "1e30", "packing": packing,
            "lower_bound": {"cost": "1e-9", "proof": {"nodes": [{}]}},
        });
        Self { instance, certificate }
    }

    /// A claim that there is no packing.
    pub fn infeasible(instance: Value, proof: Value) -> Self {
        Self { instance, certificate: json!({"format": "cliquepack-certificate", "version": 2, "infeasible": proof}) }
    }

    /// Claims a lower bound on the cost.
    pub fn costs(&self, cost: impl ToString, proof: Value) -> Self {
        self.set("/lower_bound", json!({"cost": cost.to_string(), "proof": proof}))
    }

    /// Sets a key of the instance.
    pub fn given(&self, key: &str, value: impl Into<Value>) -> Self {
        let mut case = self.clone();
        case.instance[key] = value.into();
        case
    }
}

/// A search that is one leaf.
pub fn leaf() -> Value {
    json!({"nodes": [{}]})
}
