//! Part 3: the record of the scheme is true. The bound does not rest on anything in here.
//!
//! Each phase is worked out again from the instance and the recorded guesses, and compared.

mod classes;
mod discards;
mod ledger;
mod partition;
mod places;
mod read;
mod rounds;
mod slots;
mod types;
mod vertex;

use crate::demand::Demand;
use crate::error::Result;
use crate::fraction::Fraction;
use crate::instance::Instance;
use crate::natural::Natural;
use crate::packing::Packing;
use crate::work::{BASE_STEPS, Work, steps};
pub(crate) use read::{Record, record};

/// The further steps of work that each split item may take.
const STEPS_PER_SPLIT_ITEM: u64 = 1 << 17;

/// What the phases make of an item.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Not small, and rounded up to the slot of this index.
    Slotted(usize),
    /// Dropped from a large group.
    GroupShift,
    /// Dropped from the shared pool.
    PoolShift,
    /// Medium, in a group that is not large.
    Medium,
    /// Small, and not partitioned.
    Enumerated,
    /// Small, and given whole to the type of this index.
    Whole(usize),
    /// Small, and shared among types.
    Split,
}

/// Checks the record of a certificate whose `packing` has passed.
pub(crate) fn check(instance: &Instance, record: &Record, packing: &Packing, demand: &Demand) -> Result {
    let allowance = steps(record.split.len()).saturating_mul(STEPS_PER_SPLIT_ITEM);
    let mut work = Work::new(BASE_STEPS.saturating_add(allowance), &instance.capacity, demand);

    let classes = classes::check(instance, record)?;
    let (slots, roles) = slots::shifting(instance, record, &classes)?;
    let types = types::check(instance, record, &classes, &slots, &mut work)?;
    let roles = partition::check(instance, record, &classes, &types, roles, &mut work)?;
    let layout = places::check(instance, record, &types, &roles, packing)?;
    discards::discard_cause(instance, record, &slots, &roles, &layout)?;
    if let Some(d) = &classes.inverse_delta {
        discards::discard_budget(instance, record, d)?;
    }
    ledger::ledger(instance, record, &classes, &roles, &layout)
}

/// Whether a recorded size, in the instance's units, is this scaled size.
fn is_size(instance: &Instance, recorded: &Fraction, size: &Natural) -> bool {
    recorded.top.times(&instance.scale) == size.times(&recorded.bottom)
}

/// The quotient, rounded up.
fn ceiling(dividend: &Natural, divisor: &Natural) -> Natural {
    dividend.plus(&divisor.minus(&Natural::ONE)).over(divisor)
}

/// The most items that one group has among `items`.
fn most_of_one_group(instance: &Instance, items: impl Iterator<Item = usize>) -> usize {
    let mut groups: Vec<_> = items.map(|item| instance.items[item].group).collect();
    groups.sort_unstable();
    groups.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0)
}
