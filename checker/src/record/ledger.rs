//! The ledger accounts for each of the scheme's bins.

use std::ops::Range;

use super::classes::Classes;
use super::places::Layout;
use super::read::{LEDGER, Record};
use super::{Role, most_of_one_group};
use crate::error::{Result, require};
use crate::instance::Instance;
use crate::natural::Natural::{self, Word};

/// Rule `ledger`: the entries count the bins, and obey the bounds of BalancedColoring and the scheme.
pub(super) fn ledger(
    instance: &Instance,
    record: &Record,
    classes: &Classes,
    roles: &[Role],
    layout: &Layout,
) -> Result {
    let spare = layout.ranges.last().cloned().unwrap_or_default();
    let among = |places: Range<usize>| record.places.iter().filter(|&it| places.contains(it)).count();
    let (colored, total) = (&record.bins[record.places.len()..], record.bins.len());
    let counts = [among(0..spare.start), among(spare.clone()), among(spare.end..usize::MAX), colored.len(), total];
    for ((name, count), recorded) in LEDGER.into_iter().zip(counts).zip(record.ledger) {
        require!("ledger", count == recorded, "{name} is {count}, not {recorded}");
    }

    let is_shifted = |&item: &usize| matches!(roles[item], Role::GroupShift | Role::PoolShift);
    let (shifted, rest): (Vec<usize>, Vec<usize>) = colored.iter().flatten().copied().partition(is_shifted);
    let size = instance.size_of(&rest);
    let by_group = instance.capacity.times(&most_of_one_group(instance, rest.into_iter()).into());
    let most = size.plus((&size).max(&by_group)).over(&instance.capacity).plus(&shifted.len().into());
    require!(
        "ledger",
        most >= colored.len().into(),
        "coloring is {}, but its items need at most {most} bins",
        colored.len()
    );

    if let Some(d) = &classes.inverse_delta {
        let (m, types) = (Natural::from(record.guessed_opt), Natural::from(layout.types.len()));
        let fractional = Word(12).times(&m).times(d).plus(&Word(4).times(&types.power(2)));
        let most = [m, fractional.over(&d.power(2)), Word(3).times(&types), Word(3)];
        let most: Natural = most.into_iter().sum();
        require!("ledger", most >= total.into(), "total is {total}, above the scheme's bound of {most}");
    }
    Ok(())
}
