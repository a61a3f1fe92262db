//! Which method gets its turn when, for a problem on rows.

use crate::model::amount::Amount;
use crate::model::row_problem::RowProblem;
use crate::repack::greedy;
use crate::solver::control::Control;
use crate::solver::costs::{CostBounds, CostGoal};

/// The best packing and bound that are found until they meet the goal or the time is up.
pub(crate) fn minimise<S: Amount>(problem: &RowProblem<S>, _goal: &CostGoal, control: &Control) -> CostBounds {
    CostBounds::trivial(problem, greedy(problem, control))
}
