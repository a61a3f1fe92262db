//! Sorts the items of positive size into kinds, within which they are interchangeable.

use std::cmp::Reverse;

use crate::error::{Result, broken};
use crate::instance::Instance;
use crate::natural::Natural;

/// Items of one size, and of one group or each alone in its own.
pub(super) struct Kind {
    /// Their size, above 0.
    pub size: Natural,
    /// Their group, or `None` if each is the only item of positive size in its group.
    pub group: Option<usize>,
    /// One of them, for messages.
    pub item: usize,
}

/// The kinds of an instance.
pub(super) struct Kinds {
    /// The kinds, by decreasing size and then by group.
    pub list: Vec<Kind>,
    /// The number of items of each.
    pub counts: Vec<usize>,
    /// The number of groups with two or more items of positive size. These are numbered from 0.
    pub groups: usize,
    /// The kind of each item, or `usize::MAX` if its size is 0.
    of_item: Vec<usize>,
}

impl Kinds {
    pub fn new(instance: &Instance) -> Self {
        let mut groups = 0_usize;
        let mut next_number = || {
            let number = groups;
            groups = groups.saturating_add(1);
            number
        };
        let members = instance.group_counts(|item| !item.size.is_zero()).into_iter();
        let numbers: Vec<_> = members.map(|count| (count > 1).then(&mut next_number)).collect();
        let positive = instance.items.iter().enumerate().filter(|(_, it)| !it.size.is_zero());
        let mut list: Vec<_> =
            positive.map(|(item, it)| Kind { size: it.size.clone(), group: numbers[it.group], item }).collect();
        drop(numbers);
        list.sort_unstable_by(|a, b| a.key().cmp(&b.key()));

        let (mut counts, mut of_item) = (Vec::new(), vec![usize::MAX; instance.items.len()]);
        for same in list.chunk_by(|a, b| a.key() == b.key()) {
            same.iter().for_each(|kind| of_item[kind.item] = counts.len());
            counts.push(same.len());
        }
        list.dedup_by(|a, b| a.key() == b.key());
        Self { list, counts, groups, of_item }
    }

    /// The kind that a certificate names by `item`.
    pub fn named(&self, item: usize) -> Result<usize> {
        let kind = self.of_item.get(item).copied().filter(|&kind| kind < self.list.len());
        kind.ok_or_else(|| broken!("proof-tree", "{item} is not an item of positive size"))
    }
}

impl Kind {
    fn key(&self) -> (Reverse<&Natural>, Option<usize>) {
        (Reverse(&self.size), self.group)
    }
}
