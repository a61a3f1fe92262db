//! The exact search: the pattern LP, dives, and the proof search. `docs/search.md` gives the reasons.

mod ceiling;
mod classes;
mod close;
mod dominance;
mod inventory;
mod lane;
mod lp;
mod meter;
mod pivot;
mod pricing;
mod rounding;
mod stock;
mod tree;
mod vector;
mod walk;
mod weights;

pub(crate) use classes::class_bound;
pub(crate) use close::close;
pub(crate) use rounding::cover;
pub(crate) use stock::Kind;

/// Raises the bound by weights, then repacks until the goal is met or the time is up.
pub(crate) fn close<S: crate::amount::Amount>(
    problem: &crate::problem::Problem<S>,
    bounds: &mut crate::bounds::Bounds,
    goal: &crate::bounds::Goal,
    control: &crate::control::Control,
) {
    if let Some((lower, proof)) = class_bound(problem, 300, bounds.upper(), control) {
        bounds.raise(lower, proof);
    }
    let mut repacker = crate::repack::Repacker::new(problem, &bounds.packing, control.seed);
    while !goal.is_met(bounds) && !control.stopped() {
        if let Some(packing) = repacker.run(goal.bins_wanted(bounds.lower), 1_000_000, control) {
            bounds.offer(packing);
        }
    }
}
