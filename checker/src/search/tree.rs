//! The shape of a search, and the items that are left at each of its nodes.

use super::kinds::Kinds;
use crate::certificate::Node;
use crate::error::{Result, require};
use crate::instance::tally;

/// A node, with what it inherits from the path to it.
#[derive(Default)]
pub(super) struct Vertex {
    /// Its index in the certificate.
    pub node: usize,
    /// The position of its parent. Node 0 is its own.
    parent: usize,
    /// The kinds in the branch that leads here, in increasing order.
    pub bin: Vec<usize>,
    /// m: how many bins are left.
    pub bins: usize,
    /// Its own table, or the inherited one.
    pub table: Option<usize>,
    /// Whether the table is its own.
    pub introduces_table: bool,
    /// The kind of its pivot.
    pub pivot: Option<usize>,
    /// The positions of the nodes that its branches name.
    pub children: Vec<usize>,
}

/// Rule `proof-tree`: the nodes form a tree. Returns them in depth-first order.
pub(super) fn proof_tree(kinds: &Kinds, nodes: &[Node], tables: usize, lower: usize) -> Result<Vec<Vertex>> {
    require!("proof-tree", lower >= 1, "a search cannot prove a lower bound of 0");
    require!("proof-tree", !nodes.is_empty(), "there is no node 0");
    named_once(nodes, tables)?;
    let mut vertices: Vec<Vertex> = Vec::new();
    let mut cursor = Cursor::new(kinds);
    let mut pending = vec![(Vertex { bins: lower.saturating_sub(1), ..Vertex::default() }, &[][..])];
    while let Some((mut vertex, bin)) = pending.pop() {
        let (index, position) = (vertex.node, vertices.len());
        let node = &nodes[index];
        let named = |item| kinds.named(item).map_err(|e| e.within(format_args!("node {index}")));
        vertex.bin = bin.iter().copied().map(named).collect::<Result<_>>()?;
        vertex.bin.sort_unstable();
        vertex.pivot = node.pivot.map(named).transpose()?;
        vertex.table = node.table.or(vertex.table);
        vertex.introduces_table = node.table.is_some();
        if index > 0 {
            part_of_the_rest(kinds, &vertex, cursor.move_to(&vertices, vertex.parent))?;
            vertices[vertex.parent].children.push(position);
        }
        require!(
            "branch",
            node.pivot.is_none() || vertex.bins >= 1,
            "node {index}: it has a pivot, but no bin is left"
        );
        for branch in node.branches.iter().flatten().rev() {
            let (bins, table) = (vertex.bins.saturating_sub(1), vertex.table);
            let child = Vertex { node: branch.node, parent: position, bins, table, ..Vertex::default() };
            pending.push((child, &branch.bin));
        }
        vertices.push(vertex);
    }
    Ok(vertices)
}

fn named_once(nodes: &[Node], tables: usize) -> Result {
    let mut children = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        for child in node.branches.iter().flatten().map(|branch| branch.node) {
            require!(
                "proof-tree",
                index < child && child < nodes.len(),
                "node {index} names node {child}, which is not a later node"
            );
            children.push(child);
        }
        if let Some(table) = node.table {
            require!(
                "proof-tree",
                table < tables,
                "node {index} names table {table}, but there are only {tables} tables"
            );
        }
    }
    for (node, times) in tally(nodes.len(), children).into_iter().enumerate().skip(1) {
        require!("proof-tree", times == 1, "node {node} is named by {times} branches");
    }
    let named = tally(tables, nodes.iter().filter_map(|node| node.table));
    for (table, times) in named.into_iter().enumerate() {
        require!("proof-tree", times == 1, "table {table} is named by {times} nodes");
    }
    Ok(())
}

/// The bin that leads to `vertex` is a non-empty part of its parent's X, which is `counts`.
fn part_of_the_rest(kinds: &Kinds, vertex: &Vertex, counts: &[usize]) -> Result {
    let node = vertex.node;
    require!("branch", !vertex.bin.is_empty(), "the bin that leads to node {node} is empty");
    for same in vertex.bin.chunk_by(|a, b| a == b) {
        let (wanted, left, item) = (same.len(), counts[same[0]], kinds.list[same[0]].item);
        require!(
            "branch",
            wanted <= left,
            "the bin that leads to node {node} has {wanted} items like {item}, but {left} are left"
        );
    }
    Ok(())
}

/// X at one node. A walk in depth-first order takes each bin out once, and puts it back once.
pub(super) struct Cursor {
    /// The position of the node.
    at: usize,
    /// How many items of each kind are left there.
    counts: Vec<usize>,
}

impl Cursor {
    pub fn new(kinds: &Kinds) -> Self {
        Self { at: 0, counts: kinds.counts.clone() }
    }

    pub fn move_to(&mut self, vertices: &[Vertex], position: usize) -> &[usize] {
        // A parent comes before its children, so the later of two nodes is never the ancestor.
        let (mut target, mut descent) = (position, Vec::new());
        while self.at != target {
            if self.at > target {
                for &kind in &vertices[self.at].bin {
                    self.counts[kind] = self.counts[kind].saturating_add(1);
                }
                self.at = vertices[self.at].parent;
            } else {
                descent.push(target);
                target = vertices[target].parent;
            }
        }
        for &kind in descent.into_iter().flat_map(|step| &vertices[step].bin) {
            self.counts[kind] = self.counts[kind].saturating_sub(1);
        }
        self.at = position;
        &self.counts
    }
}
