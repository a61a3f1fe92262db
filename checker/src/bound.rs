//! Part 2: OPT ≥ L, and the packing is close enough to L.

use crate::certificate::{Certificate, Proof};
use crate::demand::{Claim, Demand};
use crate::error::{Result, require};
use crate::fraction::Fraction;
use crate::instance::Instance;
use crate::natural::Natural;
use crate::search;

pub(crate) fn check(instance: &Instance, certificate: &Certificate, asked: &Demand) -> Result {
    let (bins, lower) = (certificate.packing.len(), certificate.lower_bound);
    bound(bins, lower, &certificate.epsilon)?;
    demand(bins, lower, asked)?;
    match (&certificate.proof, lower.checked_sub(1)) {
        (Proof::TotalSize | Proof::LargestGroup, None) => Ok(()),
        (Proof::TotalSize, Some(fewer)) => total_size(instance, &instance.total_size(), fewer),
        (Proof::LargestGroup, Some(fewer)) => largest_group(instance.largest_group(), fewer),
        (Proof::Search(tables, nodes), _) => search::check(instance, tables, nodes, lower, asked),
    }
}

fn bound(bins: usize, lower: usize, epsilon: &Fraction) -> Result {
    let proven = Natural::from(lower);
    let allowed = proven.plus(&epsilon.floor_of(&proven)).plus(&Natural::ONE);
    require!(
        "bound",
        Natural::from(bins) <= allowed,
        "the packing has {bins} bins, but (1 + {epsilon})·{lower} + 1 allows only {allowed}"
    );
    Ok(())
}

fn demand(bins: usize, lower: usize, asked: &Demand) -> Result {
    match &asked.claim {
        None => Ok(()),
        Some(Claim::Within(epsilon)) => bound(bins, lower, epsilon).map_err(|e| e.under("demand")),
        Some(Claim::Optimal) => {
            require!(
                "demand",
                bins == lower,
                "the packing has {bins} bins and the lower bound is {lower}, so it is not proven optimal"
            );
            Ok(())
        }
    }
}

/// Items of this total size do not fit in `bins` bins.
pub(crate) fn total_size(instance: &Instance, size: &Natural, bins: usize) -> Result {
    require!(
        "total-size",
        *size > instance.capacity.times(&bins.into()),
        "the total size {} is not above {bins} bins of capacity {}",
        instance.unscaled(size),
        instance.unscaled(&instance.capacity)
    );
    Ok(())
}

/// A group of this many items does not fit in `bins` bins.
pub(crate) fn largest_group(items: usize, bins: usize) -> Result {
    require!("largest-group", items > bins, "the largest group has {items} items, which does not rule out {bins} bins");
    Ok(())
}
