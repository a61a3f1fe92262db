//! Every pattern that pricing has found, each stored once.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::search::types::Part;

/// Patterns, numbered in the order of their arrival.
#[derive(Clone, Default)]
pub(super) struct Pool {
    /// The parts of all patterns.
    parts: Vec<Part>,
    /// The end of each pattern's parts.
    ends: Vec<usize>,
    /// A pattern with each hash. After a collision a pattern is stored twice, which does no harm.
    by_hash: FxHashMap<u64, u32>,
}

impl Pool {
    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// A pattern.
    #[inline]
    pub fn get(&self, id: u32) -> &[Part] {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.parts[start..self.ends[id as usize]]
    }

    /// The kinds that give and take a place, if this is an exchange rather than a pattern.
    #[inline]
    pub fn exchange(&self, id: u32) -> Option<(usize, usize)> {
        match self.get(id) {
            [giver, heir] if giver.copies == 0 => Some((giver.kind as usize, heir.kind as usize)),
            _ => None,
        }
    }

    /// The number of the exchange that gives the place of one item to another. Its giver has no copies.
    pub fn insert_exchange(&mut self, giver: u32, heir: u32) -> u32 {
        self.insert(&[Part { kind: giver, copies: 0 }, Part { kind: heir, copies: 1 }])
    }

    /// The number of a normalized pattern, which is added if it is new.
    pub fn insert(&mut self, bin: &[Part]) -> u32 {
        let hash = FxBuildHasher.hash_one(bin);
        if let Some(&id) = self.by_hash.get(&hash).filter(|&&id| self.get(id) == bin) {
            return id;
        }
        let id = self.ends.len() as u32;
        self.parts.extend_from_slice(bin);
        self.ends.push(self.parts.len());
        self.by_hash.insert(hash, id);
        id
    }
}
