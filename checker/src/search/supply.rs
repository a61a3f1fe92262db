//! The numbers of bins that a goal allows, and the most that they can carry.

use num_integer::Integer;

use crate::model::Kind;
use crate::natural::Natural::{self, Word};

/// Stands for ∞. Each other end of a range is at most 2⁶⁴.
const UNLIMITED: u128 = u128::MAX;

/// How many bins of one kind a goal allows.
#[derive(Clone, Copy, Default)]
pub(super) struct Range {
    /// The fewest.
    lo: u128,
    /// The most, which is at least `lo`.
    hi: u128,
}

/// How a goal that is not void differs from its parent's in its bins.
#[derive(Clone, Default)]
pub(super) struct Change {
    /// The kind whose range changes.
    pub kind: usize,
    /// Its new range.
    pub range: Range,
    /// R: the budget, less the cost of the fewest bins of each kind.
    pub spare: Natural,
}

impl Range {
    pub fn up_to(supply: Option<u64>) -> Self {
        Self { lo: 0, hi: supply.map_or(UNLIMITED, u128::from) }
    }

    pub fn allows_none(self) -> bool {
        self.lo == 0
    }

    pub fn allows_some(self) -> bool {
        self.hi > 0
    }

    pub fn is_unlimited(self) -> bool {
        self.hi == UNLIMITED
    }
}

/// The bins of a goal that is not void. Each way to change it gives `None` for a void goal.
#[derive(Clone, Copy)]
pub(super) struct Supply<'a> {
    /// The kinds.
    pub kinds: &'a [Kind],
    /// The range of each.
    pub ranges: &'a [Range],
    /// R.
    pub spare: &'a Natural,
}

impl Supply<'_> {
    /// Takes one bin. If it is among the fewest of its kind, R has already paid for it.
    pub fn take(self, kind: usize) -> Option<Change> {
        let Range { lo, hi } = self.ranges[kind];
        let hi = if hi == UNLIMITED { hi } else { hi.checked_sub(1)? };
        self.change(kind, Range { lo: lo.saturating_sub(1), hi }, (lo == 0).into())
    }

    /// Rule `split`: the cases of at most `at` bins of a kind, and of more.
    pub fn split(self, kind: usize, at: u64) -> [Option<Change>; 2] {
        let (Range { lo, hi }, at) = (self.ranges[kind], u128::from(at));
        let raised = lo.max(at.saturating_add(1));
        [
            self.change(kind, Range { lo, hi: hi.min(at) }, 0),
            self.change(kind, Range { lo: raised, hi }, raised.saturating_sub(lo)),
        ]
    }

    /// Gives a kind a new range, and pays for `bought` bins of it.
    fn change(self, kind: usize, range: Range, bought: u128) -> Option<Change> {
        let price = Word(self.kinds[kind].cost).times(&bought.into());
        (range.lo <= range.hi && price <= *self.spare).then(|| Change { kind, range, spare: self.spare.minus(&price) })
    }

    /// The bins of this goal, or of the one that `change` leaves.
    pub fn fleet(self, change: Option<&Change>) -> Fleet {
        let spare = change.map_or(self.spare, |change| &change.spare);
        let (mut lots, mut divisor) = (Vec::with_capacity(self.kinds.len()), 0);
        for (kind, (&Kind { cost, .. }, &range)) in self.kinds.iter().zip(self.ranges).enumerate() {
            let Range { lo, hi } = change.filter(|change| change.kind == kind).map_or(range, |change| change.range);
            let mut open = Natural::from(hi.saturating_sub(lo).min(u64::MAX.into()));
            if cost > 0 {
                let affordable = spare.over(&Word(cost));
                open = if hi == UNLIMITED { affordable } else { open.min(affordable) };
            }
            if !open.is_zero() {
                divisor = cost.gcd(&divisor);
            }
            lots.push(Lot { kind, cost, fixed: lo.into(), open, each: Natural::ZERO });
        }
        let spare = if divisor > 1 { spare.minus(&spare.modulo(&Word(divisor))) } else { spare.clone() };
        Fleet { lots, spare }
    }
}

/// What is needed to work out Φ for one goal.
pub(super) struct Fleet {
    /// The kinds, in any order.
    lots: Vec<Lot>,
    /// R, rounded down to what the open kinds can add up to.
    spare: Natural,
}

/// The bins of one kind.
struct Lot {
    /// The kind.
    kind: usize,
    /// Its cost.
    cost: u64,
    /// lo(t).
    fixed: Natural,
    /// n(t).
    open: Natural,
    /// W(t), while Φ is worked out.
    each: Natural,
}

impl Fleet {
    /// Rule `carry`: Φ, which is at least what the bins carry if one of a kind carries `each(kind)`.
    pub fn carry(&mut self, each: impl Fn(usize) -> Natural) -> Natural {
        self.lots.iter_mut().for_each(|lot| lot.each = each(lot.kind));
        // Free kinds come first, and then the others by decreasing W(t)/c(t).
        self.lots.sort_unstable_by(|a, b| {
            let by_ratio = || b.each.times(&Word(a.cost)).cmp(&a.each.times(&Word(b.cost)));
            (a.cost > 0).cmp(&(b.cost > 0)).then_with(by_ratio)
        });
        let (mut total, mut spare) = (Natural::ZERO, self.spare.clone());
        for Lot { cost, fixed, open, each, .. } in &self.lots {
            let price = open.times(&Word(*cost));
            let bought = if price <= spare { open.times(each) } else { spare.times(each).over(&Word(*cost)) };
            total = total.plus(&fixed.times(each)).plus(&bought);
            spare = spare.minus(&price);
        }
        total
    }
}
