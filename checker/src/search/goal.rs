//! What a node has to refute, and the three rules that make it plainly true.

use super::supply::{Fleet, Supply};
use super::types::Types;
use crate::error::{Result, broken};
use crate::natural::Natural::{self, Word};

/// A goal that is not void, with the weights that it may use.
pub(super) struct Goal<'a> {
    /// The types.
    pub types: &'a Types<'a>,
    /// X: how many items of each type are left.
    pub counts: &'a [u64],
    /// The bins that are left.
    pub supply: Supply<'a>,
    /// The weight of each type.
    pub weights: Vec<u64>,
    /// W: no feasible bin of each kind weighs more. It is empty while there is no table.
    limits: &'a [u64],
    /// The size of X, in grains.
    size: Vec<Natural>,
    /// The weight of X.
    weight: Natural,
    /// How many items of X each group has.
    pub members: Vec<u64>,
}

impl<'a> Goal<'a> {
    pub fn new(types: &'a Types, counts: &'a [u64], supply: Supply<'a>, weights: Vec<u64>, limits: &'a [u64]) -> Self {
        let (mut size, mut weight) = (vec![Natural::ZERO; types.grains.len()], Natural::ZERO);
        let mut members = vec![0_u64; types.limits.len()];
        for (index, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            for (total, size) in size.iter_mut().zip(types.size(index)) {
                *total = total.plus(&size.times(&Word(count)));
            }
            weight = weight.plus(&Word(weights[index]).times(&Word(count)));
            if let Some(group) = types.list[index].group {
                members[group] = members[group].saturating_add(count);
            }
        }
        Self { types, counts, supply, weights, limits, size, weight, members }
    }

    /// Rule `total-size`: how many grains of X the bins cannot carry, in one resource.
    pub fn total_size(&self, fleet: &mut Fleet, resource: usize) -> Natural {
        self.size[resource].minus(&self.space(fleet, resource).over(&self.types.grains[resource]))
    }

    /// Rule `largest-group`: how many items of each group the bins cannot carry.
    pub fn largest_group(&self, fleet: &mut Fleet) -> impl Iterator<Item = u64> + use<'_> {
        let bins = if self.members.is_empty() { 0 } else { fleet.carry(|_| Natural::ONE).word() };
        let groups = self.members.iter().zip(&self.types.limits);
        groups.map(move |(members, limit)| members.saturating_sub(limit.saturating_mul(bins)))
    }

    /// Rule `weights`: how much weight of X the bins cannot carry.
    pub fn weights(&self, fleet: &mut Fleet) -> Natural {
        if self.weight.is_zero() { Natural::ZERO } else { self.weight.minus(&self.lift(fleet)) }
    }

    /// Φ of the capacities in one resource.
    fn space(&self, fleet: &mut Fleet, resource: usize) -> Natural {
        fleet.carry(|kind| self.types.model.resources[resource].capacities[kind].clone())
    }

    /// Φ of the table's limits.
    fn lift(&self, fleet: &mut Fleet) -> Natural {
        fleet.carry(|kind| Word(self.limits[kind]))
    }

    /// One of the three rules must leave something over. The message comes from the weights, if there are any.
    pub fn leaf(&self) -> Result {
        let fleet = &mut self.supply.fleet(None);
        if !self.weights(fleet).is_zero()
            || (0..self.size.len()).any(|resource| !self.total_size(fleet, resource).is_zero())
            || self.largest_group(fleet).any(|over| over > 0)
            || (fleet.carry(|_| Natural::ONE).is_zero() && self.counts.iter().any(|&count| count > 0))
        {
            return Ok(());
        }
        if !self.weight.is_zero() {
            let (weight, lift) = (&self.weight, self.lift(fleet));
            return Err(broken!("weights", "the total weight {weight} is not above the {lift} that the bins carry"));
        }
        let resource = &self.types.model.resources[0];
        let [size, space] = [self.size[0].times(&self.types.grains[0]), self.space(fleet, 0)];
        let (size, space, label) = (resource.unscaled(&size), resource.unscaled(&space), &resource.label);
        Err(broken!("total-size", "the total size {size}{label} is not above the {space} that the bins carry"))
    }
}
