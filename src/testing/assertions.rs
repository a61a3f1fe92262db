//! Assertions about another solver, for `#[test]`s and fuzz targets.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::catalogue::CLASSIC;
use super::hunt::{Hunt, SHORT_HUNT};
use super::trial::Answer;
use crate::audit::{Claim, audit};
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::solver::options::Options;

/// Asserts that a packing is feasible, and proves the claim about it.
///
/// ```
/// use cliquepack::{Claim, Instance, Item, Packing, testing::assert_packing};
///
/// let instance = Instance::new(10, [Item::new(2).group("db").count(2), Item::new(8)])?;
/// assert_packing(&instance, &Packing::new(vec![vec![0, 2], vec![1]]), &Claim::optimal());
/// # Ok::<(), cliquepack::Error>(())
/// ```
///
/// # Panics
///
/// If the claim is false, or not proven in 60 seconds. The message has the audit and the instance.
#[track_caller]
pub fn assert_packing(instance: &Instance, packing: &Packing, claim: &Claim) {
    let audit = match audit(instance, packing, claim, &one_thread()) {
        Ok(audit) => audit,
        Err(error) => panic!("the audit failed: {error}\ninstance: {}", instance.to_json()),
    };
    assert!(audit.judgement().is_proven(), "{audit}\npacking: {:?}\ninstance: {}", packing.bins(), instance.to_json());
}

/// Asserts the claim for a solver's packings of 200 classic instances, the same ones each time.
///
/// A [`Hunt`] has more families, and covers the whole model.
///
/// ```
/// use cliquepack::{Claim, first_fit_decreasing, testing::assert_solver};
///
/// assert_solver(&Claim::within("1".parse()?), first_fit_decreasing);
/// # Ok::<(), cliquepack::Error>(())
/// ```
///
/// # Panics
///
/// If the solver does, or the claim is false. The message has the instance, shrunk.
#[track_caller]
pub fn assert_solver(claim: &Claim, mut solver: impl FnMut(&Instance) -> Packing) {
    let hunt = Hunt::new(claim.clone()).cases(SHORT_HUNT).families(CLASSIC.map(|family| family.name));
    let outcome = hunt.options(one_thread().time_limit(Duration::MAX)).run(|question| {
        let packing = catch_unwind(AssertUnwindSafe(|| solver(question.instance())));
        packing.map_or_else(|_| Answer::Crash("the solver panicked".to_owned()), Answer::Packing)
    });
    match outcome {
        Ok(outcome) => assert!(outcome.all_passed(), "{}", outcome.to_string().trim_start_matches("crash: ")),
        Err(error) => panic!("the audit failed: {error}"),
    }
}

/// Tests run side by side.
fn one_thread() -> Options {
    Options::new().threads(1)
}
