//! Instances from a fuzzer's bytes.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::case::Case;
use super::families::{self, FAMILIES};
use crate::model::instance::Instance;

/// Few enough that the optimum is proven in about a millisecond.
const MOST_ITEMS: usize = 30;

/// A case of any family, with at most 30 items. Any bytes make one.
impl<'a> Arbitrary<'a> for Case {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        let mut choose = |count: usize| bytes.int_in_range(0..=count - 1).unwrap_or(0);
        let (family, items) = (choose(FAMILIES.len()), 1 + choose(MOST_ITEMS));
        Ok(families::build(family, items, &mut choose))
    }
}

/// The instance of an arbitrary [`Case`].
///
/// ```
/// let mut bytes = arbitrary::Unstructured::new(b"any bytes at all");
/// let instance: cliquepack::Instance = bytes.arbitrary()?;
/// assert!(instance.len() <= 30);
/// # Ok::<(), arbitrary::Error>(())
/// ```
impl<'a> Arbitrary<'a> for Instance {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        Ok(Case::arbitrary(bytes)?.instance())
    }
}
