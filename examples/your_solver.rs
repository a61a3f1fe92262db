//! Tests a solver of your own: `cargo run --example your_solver --features arbitrary`.
//!
//! The calls in `main` go as they are into a `#[test]` or a fuzz target.

use arbitrary::Unstructured;
use cliquepack::testing::{assert_packing, assert_solver};
use cliquepack::{Claim, Instance, Packing, Size};
use num_rational::BigRational;

/// The solver under test: first fit, in exact arithmetic.
fn first_fit(instance: &Instance) -> Packing {
    let exact = |size: Size| size.to_string().parse::<BigRational>().unwrap();
    let mut bins: Vec<(BigRational, Vec<usize>)> = Vec::new();
    for item in 0..instance.len() {
        let (size, group) = (exact(instance.size(item).unwrap()), instance.group(item));
        let clashes = |&other: &usize| group.is_some() && instance.group(other) == group;
        match bins.iter_mut().find(|(free, items)| size <= *free && !items.iter().any(clashes)) {
            Some((free, items)) => {
                *free -= size;
                items.push(item);
            }
            None => bins.push((exact(instance.capacity()) - size, vec![item])),
        }
    }
    Packing::new(bins.into_iter().map(|(_, items)| items).collect())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // With `Claim::optimal()` here, the assertion fails and shows a small counterexample.
    let claim = Claim::within("2".parse()?);
    assert_solver(&claim, first_fit);

    // A fuzz target is handed its instance: `fuzz_target!(|instance: Instance| ...)`.
    let instance: Instance = Unstructured::new(b"bytes from a fuzzer").arbitrary()?;
    assert_packing(&instance, &first_fit(&instance), &claim);

    println!("first fit used at most 3·OPT + 1 bins on each instance");
    Ok(())
}
