//! The rules of `proofs.md` are those of the checker. The published crate has neither that page nor this test.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use cliquepack_check::{Demand, check};

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

/// The text of all files below a folder.
fn sources(folder: &Path) -> String {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| if path.is_dir() { sources(&path) } else { read(path) }).collect()
}

/// What stands between each `open` and the next `close`.
fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).map(move |rest| rest.split_once(close).unwrap().0)
}

/// Each heading that is followed by "Applied by", with the function and the file that it names.
fn proven(page: &str) -> Vec<[&str; 3]> {
    let sections = page.split("\n### ").map(|section| section.lines().filter(|line| !line.is_empty()));
    let rules = sections.filter_map(|mut lines| {
        let (rule, applied) = (lines.next()?, lines.next()?.strip_prefix("Applied by `")?);
        let (function, file) = applied.strip_suffix("`.").unwrap().split_once("` in `").unwrap();
        Some([rule, function, file])
    });
    rules.collect()
}

#[test]
fn the_checker_applies_exactly_the_rules_that_are_proven() {
    let code: String = sources(&repository().join("checker/src")).split_whitespace().collect();
    let rejections = ["require!(\"", "broken!(\"", ".under(\"", "Cause::Rule(\""];
    let mut applied: BTreeSet<_> = rejections.into_iter().flat_map(|open| between(&code, open, "\"")).collect();
    // A rule that only excuses, as dominance does, is named in no rejection.
    applied.extend(between(&code, "///Rule`", "`"));
    assert_eq!(proven(&read("proofs.md")).into_iter().map(|[rule, ..]| rule).collect::<BTreeSet<_>>(), applied);
}

#[test]
fn each_rule_is_a_function_of_its_name() {
    for [rule, function, file] in proven(&read("proofs.md")) {
        assert_eq!(function, rule.replace('-', "_"));
        let code = read(file);
        let found = ["(", "<"].into_iter().any(|next| code.contains(&format!("fn {function}{next}")));
        assert!(found, "{file} has no function {function}");
    }
}

#[test]
fn the_specification_states_each_rule() {
    let specification = ["docs/certificate.md", "docs/certificate-2.md", "docs/record.md"].map(read).concat();
    for [rule, ..] in proven(&read("proofs.md")) {
        assert!(specification.contains(&format!("**{rule}**")), "{rule} is not specified");
    }
}

#[test]
fn the_examples_of_the_specification_are_accepted() {
    let blocks = |page| between(&read(page), "```json", "```").map(str::to_owned).collect::<Vec<_>>();
    let (certificate, record) = (blocks("docs/certificate.md"), blocks("docs/record.md"));
    let opening = [blocks("docs/instance.md").remove(0), certificate[0].clone()];
    for [instance, certificate] in [&opening, certificate.last_chunk().unwrap(), record.last_chunk().unwrap()] {
        check(instance.as_bytes(), certificate.as_bytes(), &Demand::default()).unwrap();
    }
}
