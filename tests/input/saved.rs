//! The files in `saved/`, as people save them. `cases.csv` has the flags and the right number of bins of each.

use std::path::Path;

use cliquepack::{Options, ReadOptions, Reading, optimum};

fn options(flags: &str) -> ReadOptions {
    let words = Vec::from_iter(flags.split_whitespace().map(|word| word.trim_matches('"')));
    words.chunks(2).fold(ReadOptions::new(), |options, flag| match (flag[0], flag[1].split_once('=')) {
        ("--capacity", _) => options.capacity_text(flag[1]),
        ("--size-column", _) => options.size_column(flag[1]),
        ("--where", Some((column, value))) => options.keep_where(column, value),
        _ => panic!("{flag:?}"),
    })
}

/// The last column may allow a warning or a refusal with some word, in place of the bins, or forbid any warning.
#[test]
fn each_file_gets_the_right_bins_or_a_word_on_the_cause() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/input/saved");
    let mut cases = csv::Reader::from_path(folder.join("cases.csv")).unwrap();
    let cases: Vec<[String; 4]> = cases.deserialize().map(Result::unwrap).collect();
    assert_eq!(cases.len() + 1, folder.read_dir().unwrap().count());
    for [file, flags, bins, other] in cases {
        let (rule, word) = other.split_once(':').unwrap_or((&other, ""));
        let names_cause = |message: String| !word.is_empty() && message.to_lowercase().contains(&word.to_lowercase());
        match Reading::of(&std::fs::read(folder.join(&file)).unwrap(), &options(&flags)) {
            Err(error) => assert!(names_cause(error.to_string()), "{file}: {error}"),
            Ok((instance, reading)) => {
                let (found, warnings) = (optimum(&instance, &Options::new()).unwrap().bins(), reading.warnings());
                let is_warned = rule == "warn" && warnings.iter().any(|warning| names_cause(warning.to_string()));
                assert!(found.to_string() == bins || is_warned, "{file}: {found} bins, {warnings:?}");
                assert!(rule != "quiet" || warnings.is_empty(), "{file}: {warnings:?}");
            }
        }
    }
}
