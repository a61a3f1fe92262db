//! Making pages, and looking into them.

use std::time::Duration;

use cliquepack::{Claim, Instance, Options, Packing, audit};

/// No page of these tests may be longer.
const MOST_BYTES: usize = 600_000;

pub fn audited(instance: &Instance, packing: &Packing) -> String {
    // With no time to search, the verdicts rest on first fit and the trivial bounds.
    let options = Options::new().time_limit(Duration::ZERO);
    let audit = audit(instance, packing, &Claim::default(), &options);
    audit.unwrap().to_html(instance)
}

/// Puts each run of so many items in a bin.
pub fn in_runs(instance: &Instance, run: usize) -> Packing {
    let items: Vec<_> = (0..instance.len()).collect();
    Packing::new(items.chunks(run).map(Vec::from).collect())
}

pub fn bars(page: &str) -> usize {
    page.matches("<div class=\"bin").count()
}

#[track_caller]
pub fn assert_shows(page: &str, parts: &[&str]) {
    assert!(page.len() < MOST_BYTES, "{} bytes", page.len());
    for part in parts {
        assert!(page.contains(part), "{part} is not in {page}");
    }
}
