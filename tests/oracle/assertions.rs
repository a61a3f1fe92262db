//! The generators, shrinking and assertions of `cliquepack::testing`.

use std::collections::BTreeMap;
use std::panic::{UnwindSafe, catch_unwind};

use cliquepack::testing::{Case, assert_packing, assert_solver};
use cliquepack::{Claim, Instance, Packing, Solution, first_fit_decreasing, optimum};

use crate::one_thread;

fn solved(instance: &Instance) -> Solution {
    optimum(instance, &one_thread()).unwrap()
}

fn panic_message(test: impl FnOnce() + UnwindSafe) -> String {
    *catch_unwind(test).unwrap_err().downcast().unwrap()
}

#[test]
fn a_case_is_classic_and_keeps_to_its_size() {
    for number in 0..700 {
        let most_items = 1 + number as usize % 40;
        let case = Case::generate(5, number, most_items);
        assert!(case.instance().is_classic() && case.instance().len() <= most_items);
        assert_eq!(case, Case::generate(5, number, most_items));
    }
    assert_ne!(Case::generate(5, 1, 30), Case::generate(6, 1, 30));
}

#[test]
fn each_family_has_the_difficulty_that_it_is_named_for() {
    let mut hard = BTreeMap::new();
    for number in 70..280 {
        let case = Case::generate(0, number, 30);
        let (instance, json) = (case.instance(), case.to_json());
        let solution = solved(&instance);
        let (best, greedy) = (solution.bins(), first_fit_decreasing(&instance).bins().len());
        let is_hard = match case.family() {
            "random" => json.contains("\"size\": 0}"),
            "exact-fit" => greedy > best,
            "near-miss" => json.contains("00000000000000001\"") && json.contains("99999999999999999\""),
            "decimals" => json.contains("\"size\": 0.1"),
            "full-groups" => json.matches("\"g0\"").count() == best,
            "trap" => greedy > best + 1,
            _ => best == 4 && solution.certificate().contains("pivot"),
        };
        *hard.entry(case.family()).or_insert(0) += usize::from(is_hard);
    }
    assert_eq!(hard.len(), 7);
    assert!(hard.values().all(|&count| count >= 5), "{hard:?}");
    assert_eq!((hard["full-groups"], hard["above-lp"]), (30, 30));
}

#[test]
fn first_fit_decreasing_is_shrunk_to_twelve_items_from_any_seed() {
    let fails = |case: &Case| {
        let instance = case.instance();
        first_fit_decreasing(&instance).bins().len() > solved(&instance).bins()
    };
    for seed in 0..40 {
        let mut cases = (0..200).map(|number| Case::generate(seed, number, 30));
        let case = cases.find(fails).unwrap().shrink(fails);
        assert!(fails(&case) && case.instance().len() <= 12, "{}", case.to_json());
    }
}

#[test]
fn a_correct_solver_passes_the_assertion() {
    assert_solver(&Claim::optimal(), |instance| solved(instance).packing().clone());
}

#[test]
fn the_assertion_shows_the_shrunk_instance() {
    let one_bin = |instance: &Instance| Packing::new(vec![(0..instance.len()).collect()]);
    let message = panic_message(|| assert_solver(&Claim::default(), one_bin));
    assert!(message.starts_with("infeasible"), "{message}");
    assert_eq!(message.matches("\"id\"").count(), 2, "{message}");
}

#[test]
fn a_panic_of_the_solver_is_shrunk_too() {
    let fragile = |instance: &Instance| {
        assert!(instance.len() < 3);
        first_fit_decreasing(instance)
    };
    let message = panic_message(|| assert_solver(&Claim::default(), fragile));
    assert!(message.starts_with("the solver panicked"), "{message}");
    assert_eq!(message.matches("\"id\"").count(), 3, "{message}");
}

#[test]
fn a_wasteful_packing_fails_the_assertion() {
    let message = panic_message(|| {
        let instance = Instance::new(2, [cliquepack::Item::new(1).count(2)]).unwrap();
        assert_packing(&instance, &Packing::new(vec![vec![0], vec![1]]), &Claim::optimal());
    });
    assert!(message.starts_with("outside-bound"), "{message}");
}

#[cfg(feature = "arbitrary")]
#[test]
fn any_bytes_make_an_instance() {
    let mut choose = crate::chooser(4);
    let [mut families, mut wide_families] = [(); 2].map(|()| std::collections::BTreeSet::new());
    for length in 0..2000 {
        let alphabet = [256, 2][length % 2];
        let bytes = Vec::from_iter((0..length % 300).map(|_| !(choose(alphabet) as u8)));
        let case: Case = arbitrary::Unstructured::new(&bytes).arbitrary().unwrap();
        assert!(case.instance().is_classic() && case.instance().len() <= 30);
        families.insert(case.family());
        let features = cliquepack::testing::Features::ALL;
        let case = Case::arbitrary_for(features, &mut arbitrary::Unstructured::new(&bytes));
        assert!(case.instance().len() <= 30);
        wide_families.insert(case.family());
    }
    assert_eq!((families.len(), wide_families.len()), (7, 14));
}
