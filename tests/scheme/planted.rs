//! Instances built around a known packing, so that the scheme's rare phases are reached.
//!
//! Sizes drawn at random never leave a bin nearly full round after round. Here bins come in families
//! of near-equal bins, and an item's size is a share of the room that its bin has left.

use cliquepack::{Delta, Instance, Item, Packing};

/// How an item's size follows from the room left in its bin.
#[derive(Clone, Copy)]
enum Share {
    /// This many hundredths of the room.
    Hundredths(u128),
    /// All but less than δ of the room, which keeps the bin's type open for another round.
    NearlyAll,
    /// About δ^power of the whole bin, if that fits.
    Band(u32),
}

/// Which group an item joins.
#[derive(Clone, Copy)]
enum Company {
    /// None.
    Alone,
    /// One of a few groups that may reach every bin.
    Wide(usize),
    /// The same group as in this many neighbouring bins. Other families use the group too.
    Replicas(usize),
    /// One of those groups, in every bin that lacks it.
    Sidecar(usize),
}

/// An instance, a feasible packing of it, and a δ. `choose(n)` must return a number below n.
pub fn plant(choose: &mut impl FnMut(usize) -> usize) -> (Instance, Packing, Delta) {
    let inverse = [3, 3, 3, 3, 4, 5, 6, 7, 8, 9, 10][choose(11)] as u128;
    let capacity: u128 = [720, 10u128.pow(12), 10u128.pow(24)][choose(3)];
    let (mut rows, mut bins) = (Vec::new(), Vec::new());
    for _ in 0..=choose(4) {
        let recipe = recipe(choose, inverse as usize);
        let most = if recipe.len() <= 2 { 9 } else { 7 };
        let count = [1, 1, 2, 5, 28, 55, 90, 250, 740][choose(most)];
        // Wobble from some item on: the items before it stay equal, so that their types stay large.
        let steady = choose(recipe.len() + 1);
        for index in 0..count {
            let (mut room, mut bin, mut groups) = (capacity, Vec::new(), Vec::new());
            for (position, &(share, company)) in recipe.iter().enumerate() {
                let size = match share {
                    Share::Hundredths(hundredths) => room * hundredths / 100,
                    Share::NearlyAll => room - room / (2 * inverse + 2),
                    Share::Band(power) => room.min(capacity / inverse.pow(power) * 9 / 10),
                };
                let wobble = if position < steady { 0 } else { size / 4096 * choose(64) as u128 };
                let group = match company {
                    Company::Alone => None,
                    Company::Wide(group) => Some(format!("wide{group}")),
                    Company::Replicas(copies) => Some(format!("replica{}", index / copies + position * 7)),
                    Company::Sidecar(group) => Some(format!("replica{group}")),
                };
                let mut item = Item::new(number(size - wobble));
                if let Some(group) = group.filter(|group| !groups.contains(group)) {
                    item = item.group(group.as_str());
                    groups.push(group);
                }
                room -= size - wobble;
                bin.push(rows.len());
                rows.push(item);
            }
            bins.push(bin);
        }
    }
    let instance = Instance::new(number(capacity), rows).expect("each item fits its bin");
    (instance, Packing::new(bins), format!("1/{inverse}").parse().expect("δ is in range"))
}

/// The items of one family's bins.
fn recipe(choose: &mut impl FnMut(usize) -> usize, inverse: usize) -> Vec<(Share, Company)> {
    let mut shares = match choose(5) {
        // Small groups that have both large and small items, so that those can meet.
        4 => {
            let sidecar = ([50, 8][choose(2)], Company::Sidecar(choose(55)));
            let items = [(40, Company::Replicas(1)), (67, Company::Replicas(1)), sidecar];
            return items.map(|(share, company)| (Share::Hundredths(share), company)).to_vec();
        }
        0 => vec![Share::NearlyAll; inverse + 6 - choose(3)],
        1 => vec![Share::Hundredths(40), Share::Hundredths(67)],
        2 => vec![Share::Hundredths(70 + choose(31) as u128)],
        _ => Vec::new(),
    };
    for _ in 0..choose(4).max(usize::from(shares.is_empty())) {
        let (share, most) = match choose(4) {
            0 => (Share::NearlyAll, 2),
            1 => (Share::Hundredths(choose(101) as u128), 3),
            _ => (Share::Band(1 + choose(4) as u32), 12),
        };
        shares.extend(vec![share; 1 + choose(most)]);
    }
    let company = |share| match choose(4) {
        0 => (share, Company::Alone),
        1 => (share, Company::Replicas(1 + choose(3))),
        _ => (share, Company::Wide(choose(24))),
    };
    shares.into_iter().map(company).collect()
}

fn number(value: u128) -> cliquepack::Size {
    value.to_string().parse().expect("digits are a number")
}
