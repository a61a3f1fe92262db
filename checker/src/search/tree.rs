//! The shape of a search, and the items and bins that are left at each of its nodes.

use super::supply::{Change, Range, Supply};
use super::types::Types;
use crate::certificate::proof::{Branch, Node, Tree, Version};
use crate::error::{Result, require};
use crate::instance::tally;
use crate::natural::Natural;

/// A node, with what it inherits from the path to it.
#[derive(Default)]
pub(super) struct Vertex {
    /// Its index in the certificate.
    pub node: usize,
    /// The position of its parent. Node 0 is its own.
    parent: usize,
    /// The kind of the branch that leads here.
    pub kind: usize,
    /// The types in that branch in increasing order, with their copies.
    pub bin: Vec<(usize, u64)>,
    /// How its bins differ from its parent's, or `None` if its goal is void or below a void one.
    pub change: Option<Change>,
    /// Its own table, or the inherited one.
    pub table: Option<usize>,
    /// Whether the table is its own.
    pub introduces_table: bool,
    /// The type of its pivot.
    pub pivot: Option<usize>,
    /// The positions of the nodes that it names. Without a pivot, they are those of a split.
    pub children: Vec<usize>,
}

/// Rule `proof-tree`: the nodes form a tree. Returns them in depth-first order.
pub(super) fn proof_tree(types: &Types, tree: &Tree, budget: Option<Natural>) -> Result<Vec<Vertex>> {
    let (classic, kinds) = (tree.version == Version::One, types.model.kinds.len());
    require!("proof-tree", budget.is_some() || !classic, "a search cannot prove a lower bound of 0");
    require!("proof-tree", !tree.nodes.is_empty(), "there is no node 0");
    named_once(&tree.nodes, tree.tables.len())?;
    let mut vertices: Vec<Vertex> = Vec::with_capacity(tree.nodes.len());
    let mut cursor = Cursor::new(types);
    let change = budget.map(|spare| Change { kind: 0, range: types.ranges[0], spare });
    let mut pending: Vec<(_, Option<&Branch>)> = vec![(Vertex { change, ..Vertex::default() }, None)];
    while let Some((mut vertex, branch)) = pending.pop() {
        let (index, position) = (vertex.node, vertices.len());
        let node = &tree.nodes[index];
        let named = |name| types.named(name).map_err(|e| e.within(format_args!("node {index}")));
        let items = branch.map_or(&[][..], |branch| &branch.items).iter();
        vertex.bin = items.map(|&(name, copies)| Ok((named(name)?, copies))).collect::<Result<_>>()?;
        vertex.bin.sort_unstable();
        vertex.pivot = node.pivot.map(named).transpose()?;
        vertex.table = node.table.or(vertex.table);
        vertex.introduces_table = node.table.is_some();
        if branch.is_some() && vertices[vertex.parent].change.is_some() {
            cursor.move_to(&vertices, vertex.parent);
            part_of_the_rest(types, &mut vertex, &cursor.counts)?;
        }
        if index > 0 {
            vertices[vertex.parent].children.push(position);
        }
        let table = vertex.table;
        vertices.push(vertex);

        let supply = cursor.supply_at(types, &vertices, position);
        let has_bins = supply.is_some_and(|supply| !supply.spare.is_zero());
        require!(
            "branch",
            has_bins || !classic || node.pivot.is_none(),
            "node {index}: it has a pivot, but no bin is left"
        );
        let mut named_kinds =
            node.branches.iter().flatten().map(|it| it.kind).chain(node.split.iter().map(|it| it.kind));
        require!("proof-tree", named_kinds.all(|kind| kind < kinds), "node {index}: there are only {kinds} kinds");
        let child = |node, kind, change| Vertex { node, parent: position, kind, change, table, ..Vertex::default() };
        for branch in node.branches.iter().flatten().rev() {
            let change = supply.and_then(|supply| supply.take(branch.kind));
            pending.push((child(branch.node, branch.kind, change), Some(branch)));
        }
        if let Some(split) = &node.split {
            let changes = supply.map(|supply| supply.split(split.kind, split.at)).unwrap_or_default();
            let cases = split.nodes.into_iter().zip(changes).rev();
            pending.extend(cases.map(|(node, change)| (child(node, split.kind, change), None)));
        }
    }
    Ok(vertices)
}

fn named_once(nodes: &[Node], tables: usize) -> Result {
    let mut children = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        for child in node.children() {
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
///
/// Version 1 names a type once for each copy, and these are added up here.
fn part_of_the_rest(types: &Types, vertex: &mut Vertex, counts: &[u64]) -> Result {
    let (node, listed) = (vertex.node, vertex.bin.len());
    require!("branch", listed > 0, "the bin that leads to node {node} is empty");
    vertex.bin.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 = first.1.saturating_add(later.1);
        }
        same
    });
    let distinct = vertex.bin.len() == listed || types.version == Version::One;
    require!("branch", distinct, "the bin that leads to node {node} names a type twice");
    for &(index, wanted) in &vertex.bin {
        let left = counts[index];
        require!(
            "branch",
            (1..=left).contains(&wanted),
            "the bin that leads to node {node} has {wanted} items like {}, but {left} are left",
            types.name(index)
        );
    }
    Ok(())
}

/// The goal of one node. A walk in depth-first order takes each bin out once, and puts it back once.
pub(super) struct Cursor {
    /// The position of the node.
    at: usize,
    /// How many items of each type are left there.
    pub counts: Vec<u64>,
    /// The range of each kind there.
    ranges: Vec<Range>,
    /// For each step down from the root: the kind whose range it changed, and what that was.
    replaced: Vec<(usize, Range)>,
    /// The positions that a move has yet to go down through, kept only for its memory.
    descent: Vec<usize>,
}

impl Cursor {
    pub fn new(types: &Types) -> Self {
        let (counts, ranges) = (types.counts.clone(), types.ranges.clone());
        Self { at: 0, counts, ranges, replaced: Vec::new(), descent: Vec::new() }
    }

    /// Goes to a node and gives its bins, unless its goal is void.
    fn supply_at<'a>(&'a mut self, types: &'a Types, vertices: &'a [Vertex], position: usize) -> Option<Supply<'a>> {
        let change = vertices[position].change.as_ref()?;
        self.move_to(vertices, position);
        Some(self.supply(types, change))
    }

    /// The bins of the node where it is, whose own change is given.
    pub fn supply<'a>(&'a self, types: &'a Types, change: &'a Change) -> Supply<'a> {
        Supply { kinds: &types.model.kinds, ranges: &self.ranges, spare: &change.spare }
    }

    /// Goes to a node whose goal is not void. Then no goal on the way is.
    pub fn move_to(&mut self, vertices: &[Vertex], position: usize) {
        // A parent comes before its children, so the later of two nodes is never the ancestor.
        let mut target = position;
        while self.at != target {
            if self.at > target {
                for &(index, copies) in &vertices[self.at].bin {
                    self.counts[index] = self.counts[index].saturating_add(copies);
                }
                self.replaced.pop().inspect(|&(kind, range)| self.ranges[kind] = range);
                self.at = vertices[self.at].parent;
            } else {
                self.descent.push(target);
                target = vertices[target].parent;
            }
        }
        while let Some(step) = self.descent.pop() {
            for &(index, copies) in &vertices[step].bin {
                self.counts[index] = self.counts[index].saturating_sub(copies);
            }
            if let Some(Change { kind, range, .. }) = vertices[step].change {
                self.replaced.push((kind, std::mem::replace(&mut self.ranges[kind], range)));
            }
        }
        self.at = position;
    }
}
