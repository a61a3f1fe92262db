//! Tests for other solvers: instances that find faults, shrinking, and assertions.
//!
//! With the feature `arbitrary`, [`Instance`] and [`Case`] also implement `arbitrary::Arbitrary`.

#[cfg(feature = "arbitrary")]
mod arbitrary;
mod case;
mod families;
mod shrinking;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use case::Case;

use crate::audit::{Audit, Claim, Violation, audit};
use crate::model::instance::Instance;
use crate::model::packing::Packing;
use crate::solver::options::Options;

/// The cases that [`assert_solver`] tries, and the most items in one.
const CASES: u64 = 200;
const MOST_ITEMS: usize = 30;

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
    let audit = judge(instance, packing, claim);
    assert!(audit.judgement().is_proven(), "{audit}\npacking: {:?}\ninstance: {}", packing.bins(), instance.to_json());
}

/// Asserts the claim for a solver's packings of 200 generated instances, the same ones each time.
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
/// If the solver does, or as [`assert_packing`] does. The message has the instance, shrunk.
#[track_caller]
pub fn assert_solver(claim: &Claim, mut solver: impl FnMut(&Instance) -> Packing) {
    let mut attempt = |case: &Case| {
        let instance = case.instance();
        let packing = catch_unwind(AssertUnwindSafe(|| solver(&instance))).ok()?;
        Some(judge(&instance, &packing, claim))
    };
    let fault = |audit: &Audit| (audit.judgement(), audit.violations().first().map(Violation::kind));
    for number in 0..CASES {
        let case = Case::generate(0, number, MOST_ITEMS);
        let mut outcome = attempt(&case);
        if outcome.as_ref().is_some_and(|audit| audit.judgement().is_proven()) {
            continue;
        }
        let case = case.shrink(|smaller| {
            let again = attempt(smaller);
            let same = again.as_ref().map(fault) == outcome.as_ref().map(fault);
            if same {
                outcome = again;
            }
            same
        });
        let finding = outcome.map_or("the solver panicked".to_owned(), |audit| {
            format!("{audit}\npacking: {:?}", audit.packing().bins())
        });
        panic!("{finding}\ninstance: {}", case.to_json());
    }
}

/// Audits on one thread, since tests run side by side.
#[track_caller]
fn judge(instance: &Instance, packing: &Packing, claim: &Claim) -> Audit {
    match audit(instance, packing, claim, &Options::new().threads(1)) {
        Ok(audit) => audit,
        Err(error) => panic!("the audit failed: {error}\ninstance: {}", instance.to_json()),
    }
}
