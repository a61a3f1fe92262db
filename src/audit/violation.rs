//! The ways in which a packing can be infeasible.

use std::fmt;

use crate::model::amount::Amount;
use crate::model::error::quoted;
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::model::problem::{ItemId, Problem};

/// The most names in one message; [`Violation::items`] and [`Violation::bins`] are complete.
const MOST_NAMES: usize = 12;

/// The rule that a [`Violation`] breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ViolationKind {
    /// A bin holds more than its capacity.
    Overfull,
    /// A bin holds several items of one group.
    Conflict,
    /// A bin holds something that is not an item of the instance.
    Unknown,
    /// An item is packed more than once.
    Repeated,
    /// An item is in no bin.
    Missing,
}

/// One reason why a packing is infeasible. It displays with the user's own names and exact amounts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The rule that is broken.
    kind: ViolationKind,
    /// Indices into [`Packing::bins`].
    bins: Vec<usize>,
    /// The items at fault, as the packing numbers them.
    items: Vec<usize>,
    /// What is wrong, for a person.
    message: String,
}

impl Violation {
    /// The rule that is broken.
    pub fn kind(&self) -> ViolationKind {
        self.kind
    }

    /// The bins at fault, as indices into [`Packing::bins`]. A missing item has none.
    pub fn bins(&self) -> &[usize] {
        &self.bins
    }

    /// The items at fault. An unknown item has a number that no item of the instance has.
    pub fn items(&self) -> &[usize] {
        &self.items
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Display for ViolationKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Overfull => "overfull",
            Self::Conflict => "conflict",
            Self::Unknown => "unknown",
            Self::Repeated => "repeated",
            Self::Missing => "missing",
        })
    }
}

/// Every violation: first those of single bins, then repeated items, then missing ones.
pub(crate) fn violations<S: Amount>(instance: &Instance, problem: &Problem<S>, packing: &Packing) -> Vec<Violation> {
    let mut inspection = Inspection { instance, problem, packing, found: Vec::new() };
    let mut items = Vec::new();
    for (bin, listed) in packing.bins().iter().enumerate() {
        items.clear();
        for &item in listed {
            if item < problem.len() {
                items.push(item as ItemId);
            } else {
                inspection.unknown(bin, item);
            }
        }
        // An item listed twice is one fault, not an overflow and a conflict as well.
        // Counting it once also keeps the load within the range of `S`.
        items.sort_unstable_by_key(|&item| (problem.group(item), item));
        items.dedup();
        inspection.capacity(bin, &items);
        inspection.one_per_group(bin, &items);
    }
    inspection.each_item_once();
    inspection.found
}

/// A packing under inspection.
struct Inspection<'a, S> {
    /// The names.
    instance: &'a Instance,
    /// The sizes and groups.
    problem: &'a Problem<S>,
    /// What is inspected.
    packing: &'a Packing,
    /// The violations so far.
    found: Vec<Violation>,
}

impl<S: Amount> Inspection<'_, S> {
    fn unknown(&mut self, bin: usize, item: usize) {
        let name = self.packing.unknown_name(item).map_or(format!("item {item}"), quoted);
        let label = self.packing.label(bin);
        let message = format!("bin {label} holds {name}, which is not in the instance");
        self.record(ViolationKind::Unknown, vec![bin], vec![item], message);
    }

    fn capacity(&mut self, bin: usize, items: &[ItemId]) {
        let (load, capacity) = (self.problem.load(items), &self.problem.capacity);
        if load > *capacity {
            let items = widen(items);
            let message = format!(
                "bin {} holds {}, which is {} over the capacity of {}: {}",
                self.packing.label(bin),
                self.problem.to_size(&load).to_readable(),
                self.problem.to_size(&(load - capacity)).to_readable(),
                self.instance.capacity().to_readable(),
                list(&items, |item| self.instance.name(item)),
            );
            self.record(ViolationKind::Overfull, vec![bin], items, message);
        }
    }

    /// Takes the bin's items sorted by group.
    fn one_per_group(&mut self, bin: usize, items: &[ItemId]) {
        let problem = self.problem;
        let groups = items.chunk_by(|&a, &b| problem.group(a) == problem.group(b));
        for items in groups.filter(|items| items.len() > 1).map(widen) {
            let message = format!(
                "bin {} holds {} items of group {:?}: {}",
                self.packing.label(bin),
                items.len(),
                self.instance.group(items[0]).unwrap_or_default(),
                list(&items, |item| self.instance.name(item)),
            );
            self.record(ViolationKind::Conflict, vec![bin], items, message);
        }
    }

    fn each_item_once(&mut self) {
        let mut times = vec![0_u8; self.problem.len()];
        for &item in self.packing.bins().iter().flatten() {
            if let Some(times) = times.get_mut(item) {
                *times = times.saturating_add(1);
            }
        }
        let mut repeats = Vec::new();
        for (bin, items) in self.packing.bins().iter().enumerate() {
            let repeated = items.iter().filter(|&&item| times.get(item) > Some(&1));
            repeats.extend(repeated.map(|&item| (item, bin)));
        }
        repeats.sort_unstable();
        for places in repeats.chunk_by(|a, b| a.0 == b.0) {
            let (item, bins) = (places[0].0, Vec::from_iter(places.iter().map(|place| place.1)));
            let message = format!(
                "{} is packed {} times, in bins {}",
                self.instance.name(item),
                bins.len(),
                list(&bins, |bin| self.packing.label(bin)),
            );
            self.record(ViolationKind::Repeated, bins, vec![item], message);
        }
        for item in (0..times.len()).filter(|&item| times[item] == 0) {
            let message = format!("{} is in no bin", self.instance.name(item));
            self.record(ViolationKind::Missing, Vec::new(), vec![item], message);
        }
    }

    fn record(&mut self, kind: ViolationKind, bins: Vec<usize>, items: Vec<usize>, message: String) {
        // A name may hold a line break, and a summary has one line for each violation.
        let message = message.replace('\n', "\\n");
        self.found.push(Violation { kind, bins, items, message });
    }
}

fn widen(items: &[ItemId]) -> Vec<usize> {
    items.iter().map(|&item| item as usize).collect()
}

fn list<T: fmt::Display>(members: &[usize], name: impl Fn(usize) -> T) -> String {
    let named = members.iter().take(MOST_NAMES);
    let names = Vec::from_iter(named.map(|&member| name(member).to_string())).join(", ");
    match members.len().saturating_sub(MOST_NAMES) {
        0 => names,
        more => format!("{names} and {more} more"),
    }
}
