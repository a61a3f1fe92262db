//! Small instances of the whole model, and their least cost by brute force. Nothing here uses the library.

use crate::small::subsets;

/// An instance in whole numbers.
#[derive(Clone, Debug)]
pub struct Wide {
    /// The kinds of bin.
    pub kinds: Vec<Kind>,
    /// What each cost is divided by in the JSON.
    pub denominator: u128,
    /// The rows.
    pub rows: Vec<Row>,
    /// The limit of each group.
    pub limits: Vec<usize>,
    /// The most items in a bin.
    pub items_per_bin: Option<usize>,
    /// What is lost between two items. It is 0 with several resources.
    pub kerf: u128,
}

/// A kind of bin.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kind {
    /// Its size in each resource.
    pub capacity: Vec<u128>,
    /// The cost of one.
    pub cost: u128,
    /// How many there are.
    pub supply: Option<usize>,
}

/// Equal items.
#[derive(Clone, Debug)]
pub struct Row {
    /// The size of each, in each resource.
    pub size: Vec<u128>,
    /// How many there are.
    pub count: usize,
    /// Their group.
    pub group: Option<usize>,
}

/// The least and the most bins of a kind that are to be paid for.
pub type Range = (usize, Option<usize>);

/// What an instance has for bins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stock {
    /// Any number of one capacity.
    Capacity,
    /// A fixed number of one capacity.
    Fixed,
    /// Several kinds.
    Kinds,
}

impl Stock {
    /// Each of them.
    pub const ALL: [Self; 3] = [Self::Capacity, Self::Fixed, Self::Kinds];
}

impl Wide {
    /// An instance of at most `most_items` items, where `choose(n)` is any number below n.
    pub fn draw(stock: Stock, most_items: usize, choose: &mut impl FnMut(usize) -> usize) -> Self {
        let (resources, span) = ([1, 1, 2, 2, 3][choose(5)], [6, 12, 40][choose(3)]);
        // The last two scales are too fine for a table of loads, and too large for a machine word.
        let scale = [1, 1, 1, 10_u128.pow(9), 10_u128.pow(25)][choose(5)];
        let kinds = Vec::from_iter((0..if stock == Stock::Kinds { 2 + choose(3) } else { 1 }).map(|_| {
            let room = |resource| if resource > 0 && choose(16) == 15 { 0 } else { span / 3 + choose(span) };
            let capacity = Vec::from_iter((0..resources).map(room).map(|room| room as u128 * scale));
            let (cost, supply) = match stock {
                Stock::Capacity => (1, None),
                Stock::Fixed => (1, Some(1 + choose(4))),
                Stock::Kinds => {
                    let supply = (choose(3) > 0).then(|| choose(3) + usize::from(choose(8) < 7));
                    let prices = [1 + choose(5) as u128, capacity[0] / scale + choose(3) as u128, 1, 0];
                    (prices[choose(if supply.is_some() { 4 } else { 3 })], supply)
                }
            };
            Kind { capacity, cost, supply }
        }));
        let limits = Vec::from_iter((0..choose(4)).map(|_| 1 + choose(3)));
        // Greedy packings and trivial bounds settle nearly all instances whose sizes are spread evenly.
        let (least, most) = [(0, 20), (0, 10), (4, 11), (5, 14)][choose(4)];
        let (mut rows, mut left) = (Vec::new(), most_items - choose(most_items + 1).min(choose(most_items / 2 + 1)));
        while left > 0 && rows.len() <= most_items {
            let (home, is_nothing) = (&kinds[choose(kinds.len())], choose(12) == 11);
            let part = |&room: &u128| {
                let units = (room / scale) as usize;
                let (least, most) = (units * least / 20, (units * most).div_ceil(20));
                let size = (least + choose(most - least + 1)) as u128 * scale;
                match choose(16) {
                    _ if is_nothing => 0,
                    13 => 0,
                    14 => (size + 1).min(room),
                    15 => size.saturating_sub(1),
                    _ => size,
                }
            };
            let size = home.capacity.iter().map(part).collect();
            let count = [1, 1, 1, 1, 1, 1, 2, 2, 3, 4, 0][choose(11)].min(left);
            rows.push(Row { size, count, group: choose(limits.len() + 1).checked_sub(1) });
            left -= count;
        }
        let kerf = if resources == 1 && choose(3) == 2 { (1 + choose(2)) as u128 * scale } else { 0 };
        let items_per_bin = (choose(4) == 3).then(|| 1 + choose(4));
        let denominator = if stock == Stock::Kinds { [1, 1, 3, 100][choose(4)] } else { 1 };
        Self { kinds, denominator, rows, limits, items_per_bin, kerf }
    }

    /// The instance in the JSON format. A size leaves out the resources in which it is 0.
    pub fn to_json(&self) -> String {
        let list = |members: &mut dyn Iterator<Item = String>| Vec::from_iter(members).join(", ");
        let amounts = |amounts: &[u128], least: u128| match amounts {
            [amount] => amount.to_string(),
            _ => {
                let named = amounts.iter().enumerate().filter(|named| *named.1 >= least);
                format!("{{{}}}", list(&mut named.map(|(resource, amount)| format!(r#""r{resource}": {amount}"#))))
            }
        };
        let optional =
            |key, value: Option<usize>| value.map_or(String::new(), |value| format!(r#", "{key}": {value}"#));
        let kind = |Kind { capacity, cost, supply }: &Kind| {
            let (capacity, supply) = (amounts(capacity, 0), optional("count", *supply));
            format!(r#"{{"capacity": {capacity}, "cost": "{cost}/{}"{supply}}}"#, self.denominator)
        };
        let bins = match &self.kinds[..] {
            [Kind { capacity, cost: 1, supply: None }] if self.denominator == 1 => {
                format!(r#""capacity": {}"#, amounts(capacity, 0))
            }
            kinds => format!(r#""bins": [{}]"#, list(&mut kinds.iter().map(kind))),
        };
        let has_items = |group| self.rows.iter().any(|row| row.group == Some(group) && row.count > 0);
        let limits = self.limits.iter().enumerate().filter(|limit| has_items(limit.0));
        let limits = list(&mut limits.map(|(group, limit)| format!(r#""{group}": {limit}"#)));
        let row = |Row { size, count, group }: &Row| {
            format!(r#"{{"size": {}, "count": {count}{}}}"#, amounts(size, 1), optional("group", *group))
        };
        let kerf = if self.kerf > 0 { format!(r#", "kerf": {}"#, self.kerf) } else { String::new() };
        let (most, rows) = (optional("items_per_bin", self.items_per_bin), list(&mut self.rows.iter().map(row)));
        format!(r#"{{{bins}{kerf}{most}, "limits": {{{limits}}}, "items": [{rows}]}}"#)
    }

    /// The row of each item.
    pub fn items(&self) -> Vec<usize> {
        self.rows.iter().enumerate().flat_map(|(row, Row { count, .. })| vec![row; *count]).collect()
    }

    /// The set of all items, with a bit for each.
    pub fn all(&self) -> usize {
        (1 << self.items().len()) - 1
    }

    /// What items of these rows take of a resource.
    pub fn load(&self, rows: &[usize], resource: usize) -> u128 {
        let cuts = rows.len().saturating_sub(1) as u128;
        rows.iter().map(|&row| self.rows[row].size[resource]).sum::<u128>() + cuts * self.kerf
    }

    /// Whether items of these rows may share a bin of a kind.
    pub fn fits(&self, rows: &[usize], kind: usize) -> bool {
        let members = |group| rows.iter().filter(|&&row| self.rows[row].group == Some(group)).count();
        self.kinds[kind].capacity.iter().enumerate().all(|(resource, &room)| self.load(rows, resource) <= room)
            && self.limits.iter().enumerate().all(|(group, &limit)| members(group) <= limit)
            && self.items_per_bin.is_none_or(|most| rows.len() <= most)
    }

    /// The cost of bins, each a kind and its items' rows, if they are a feasible packing.
    pub fn cost_of(&self, bins: &[(usize, Vec<usize>)]) -> Option<u128> {
        let mut listed = Vec::from_iter(bins.iter().flat_map(|bin| bin.1.iter().copied()));
        listed.sort_unstable();
        let used = |kind| bins.iter().filter(|bin| bin.0 == kind).count();
        let is_packing = listed == self.items()
            && bins.iter().all(|(kind, rows)| *kind < self.kinds.len() && self.fits(rows, *kind))
            && self.kinds.iter().enumerate().all(|(kind, Kind { supply, .. })| supply.is_none_or(|n| used(kind) <= n));
        is_packing.then(|| bins.iter().map(|bin| self.kinds[bin.0].cost).sum())
    }

    /// The least cost of a packing, if there is one.
    pub fn optimum(&self) -> Option<u128> {
        BruteForce::new(self).least_cost(self.all(), &Vec::from_iter(self.kinds.iter().map(|kind| (0, kind.supply))))
    }
}

/// The rows of a set's items, given the row of each item.
pub fn rows_of(set: usize, items: &[usize]) -> Vec<usize> {
    items.iter().enumerate().filter(|item| set >> item.0 & 1 == 1).map(|item| *item.1).collect()
}

/// What each kind can do with each set of items.
pub struct BruteForce {
    /// For each kind, the cost of a bin.
    costs: Vec<u128>,
    /// For each kind and set, the fewest bins of that kind alone that hold it.
    pub fewest: Vec<Vec<Option<usize>>>,
}

impl BruteForce {
    /// Tries all bins for the first item of each set.
    pub fn new(wide: &Wide) -> Self {
        let items = wide.items();
        let sets = Vec::from_iter((0..=wide.all()).map(|set| rows_of(set, &items)));
        let fewest = |kind| {
            let fits = Vec::from_iter(sets.iter().map(|rows| wide.fits(rows, kind)));
            let mut fewest = vec![Some(0); sets.len()];
            for set in 1..sets.len() {
                let first = 1 << set.trailing_zeros();
                let bins = subsets(set ^ first).map(|others| others | first).filter(|&bin| fits[bin]);
                fewest[set] = bins.filter_map(|bin| fewest[set ^ bin]).min().map(|rest| rest + 1);
            }
            fewest
        };
        Self {
            costs: wide.kinds.iter().map(|kind| kind.cost).collect(),
            fewest: (0..wide.kinds.len()).map(fewest).collect(),
        }
    }

    /// The least cost of a set, with the bins of each kind in a range. It tries each way to deal the set to the kinds.
    pub fn least_cost(&self, set: usize, ranges: &[Range]) -> Option<u128> {
        let mut least = vec![None; set + 1];
        least[0] = Some(0);
        for (kind, &(low, high)) in ranges.iter().enumerate() {
            let cost = |part: usize| {
                let bins = self.fewest[kind][part]?.max(low);
                high.is_none_or(|high| bins <= high).then_some(bins as u128 * self.costs[kind])
            };
            // Larger sets come first, so that the smaller ones are still without this kind.
            for whole in subsets(set).take(if kind + 1 == ranges.len() { 1 } else { usize::MAX }) {
                least[whole] = subsets(whole).filter_map(|part| Some(least[whole ^ part]? + cost(part)?)).min();
            }
        }
        least[set]
    }
}
