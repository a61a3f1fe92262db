//! Instances and certificates of format version 1. Every later version must accept these files as they are.
//!
//! Add files here, but never change or remove one.

use std::fs;
use std::path::Path;

use cliquepack::{Demand, Instance, ReadOptions, check};

/// A certificate's bins, lower bound and ε, and whether it has a record.
type Claim = (usize, usize, &'static str, bool);

/// Each instance, its number of items, and what its certificate claims.
const STORED: [(&str, usize, Claim); 11] = [
    ("empty.json", 0, (0, 0, "1/100", true)),
    ("numbers.json", 9, (3, 3, "0", false)),
    ("total-size.json", 5, (2, 2, "0", false)),
    ("weights.json", 7, (7, 7, "0", false)),
    ("grid.json", 300, (119, 116, "1/25", true)),
    ("branches.json", 15, (4, 4, "0", false)),
    ("undecided.json", 12, (6, 5, "0", false)),
    ("scaled.csv", 89, (15, 15, "1/100", true)),
    ("paper-rounds.json", 81, (30, 30, "1/100", true)),
    ("paper-fractional.json", 11, (2, 2, "1/100", true)),
    ("paper-conflicts.json", 190, (82, 82, "1/100", true)),
];

#[test]
fn stored_files_still_open_and_prove_the_same() {
    for (name, items, claim) in STORED {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/version1").join(name);
        let (text, certificate) =
            (fs::read(&path).unwrap(), fs::read(path.with_extension("certificate.json")).unwrap());
        let is_table = name.ends_with(".csv");
        let options = if is_table { ReadOptions::new().capacity(64) } else { ReadOptions::new() };
        let instance = Instance::read(&text, &options).unwrap();
        assert_eq!(instance.len(), items, "{name}");

        let mut verdicts = vec![check(&instance, &certificate, &Demand::default()).unwrap()];
        if !is_table {
            verdicts.push(cliquepack_check::check(&text, &certificate, &Demand::default()).unwrap());
        }
        for verdict in verdicts {
            assert_eq!(
                (verdict.bins(), verdict.lower_bound(), verdict.epsilon(), verdict.has_record()),
                claim,
                "{name}"
            );
        }
    }
}
