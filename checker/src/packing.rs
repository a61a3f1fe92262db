//! Part 1: the packing is feasible.

use crate::error::{Result, require};
use crate::instance::Instance;

/// Once this passes, each number in `bins` is an item.
pub(crate) fn check(instance: &Instance, bins: &[Vec<usize>]) -> Result {
    each_item_once(instance, bins)?;
    let mut members = Vec::new();
    for (index, bin) in bins.iter().enumerate() {
        capacity(instance, index, bin)?;
        one_per_group(instance, index, bin, &mut members)?;
    }
    Ok(())
}

fn each_item_once(instance: &Instance, bins: &[Vec<usize>]) -> Result {
    let count = instance.items.len();
    let mut packed = vec![false; count];
    for (index, bin) in bins.iter().enumerate() {
        require!("each-item-once", !bin.is_empty(), "bin {index} is empty");
        for &item in bin {
            require!("each-item-once", item < count, "bin {index} lists item {item}, but there are only {count} items");
            require!("each-item-once", !packed[item], "item {item} is listed again in bin {index}");
            packed[item] = true;
        }
    }
    for (item, packed) in packed.into_iter().enumerate() {
        require!("each-item-once", packed, "item {item} is in no bin");
    }
    Ok(())
}

fn capacity(instance: &Instance, index: usize, bin: &[usize]) -> Result {
    let load = instance.size_of(bin);
    require!(
        "capacity",
        load <= instance.capacity,
        "bin {index} holds {}, which is {} above the capacity {}",
        instance.unscaled(&load),
        instance.unscaled(&load.minus(&instance.capacity)),
        instance.unscaled(&instance.capacity)
    );
    Ok(())
}

/// `members` is kept between bins only for its memory.
fn one_per_group(instance: &Instance, index: usize, bin: &[usize], members: &mut Vec<(usize, usize)>) -> Result {
    members.clear();
    members.extend(bin.iter().map(|&item| (instance.items[item].group, item)));
    members.sort_unstable();
    for [(group, item), (next_group, next)] in members.array_windows() {
        require!(
            "one-per-group",
            group != next_group,
            "bin {index} holds items {item} and {next}, which are of one group"
        );
    }
    Ok(())
}
