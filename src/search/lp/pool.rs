//! Every pattern that pricing has found, each stored once.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::search::dual_bound::Weights;
use crate::search::pattern::{Part, Pattern};

/// Patterns, numbered in the order of their arrival.
#[derive(Clone, Default)]
pub(super) struct Pool {
    /// The parts of all patterns.
    parts: Vec<Part>,
    /// The end of each pattern's parts, and its kind.
    ends: Vec<(u32, u32)>,
    /// A pattern with each hash. After a collision a pattern is stored twice, which does no harm.
    by_hash: FxHashMap<u64, u32>,
}

impl Pool {
    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The items of a pattern.
    #[inline]
    pub fn parts(&self, id: u32) -> &[Part] {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize].0);
        &self.parts[start as usize..self.ends[id as usize].0 as usize]
    }

    /// The kind of a pattern.
    #[inline]
    pub fn kind(&self, id: u32) -> u32 {
        self.ends[id as usize].1
    }

    /// A copy of a pattern.
    pub fn pattern(&self, id: u32) -> Pattern {
        Pattern { kind: self.kind(id), parts: self.parts(id).to_vec() }
    }

    /// By how much a pattern is above the limit of its kind.
    #[inline]
    pub fn excess(&self, id: u32, weights: &Weights) -> i64 {
        weights.excess(self.kind(id), self.parts(id))
    }

    /// The types that give and take a place, if this is an exchange rather than a pattern.
    #[inline]
    pub fn exchange(&self, id: u32) -> Option<(usize, usize)> {
        match self.parts(id) {
            [giver, heir] if giver.copies == 0 => Some((giver.item as usize, heir.item as usize)),
            _ => None,
        }
    }

    /// The number of the exchange that gives the place of one item to another. Its giver has no copies.
    pub fn insert_exchange(&mut self, giver: u32, heir: u32) -> u32 {
        self.insert(0, &[Part { item: giver, copies: 0 }, Part { item: heir, copies: 1 }])
    }

    /// The number of a pattern with normalized parts, which is added if it is new.
    pub fn insert(&mut self, kind: u32, parts: &[Part]) -> u32 {
        let hash = FxBuildHasher.hash_one((kind, parts));
        if let Some(&id) = self.by_hash.get(&hash).filter(|&&id| self.kind(id) == kind && self.parts(id) == parts) {
            return id;
        }
        let id = self.ends.len() as u32;
        self.parts.extend_from_slice(parts);
        self.ends.push((self.parts.len() as u32, kind));
        self.by_hash.insert(hash, id);
        id
    }
}
