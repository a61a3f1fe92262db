//! Changing one value of a true record, or dropping or doubling one entry, is noticed unless it stays true.

use cliquepack_check::ErrorKind;
use serde_json::{Value, json};

use crate::case::Case;
use crate::records::{evicting, scaled, shifting};

/// Each small change to `value`, as the place that changes and what it becomes.
fn changes(pointer: &str, value: &Value, reach: usize) -> Vec<(String, Value)> {
    let here = |values: Vec<Value>| values.into_iter().map(|it| (pointer.to_owned(), it)).collect();
    let within = |key: &dyn std::fmt::Display, it| changes(&format!("{pointer}/{key}"), it, reach);
    match value {
        Value::Null => here(vec![json!(0)]),
        Value::Number(number) => {
            let number = number.as_u64().unwrap();
            here(vec![json!(number + 1), json!(number.wrapping_sub(1)), json!(1_u64 << 62)])
        }
        Value::String(text) => here(match text.as_str() {
            "paper" => vec![json!("scaled")],
            "scaled" => vec![json!("paper")],
            _ => vec![json!(format!("{text}1")), json!(format!("1{text}")), json!("0")],
        }),
        Value::Object(fields) => fields.iter().flat_map(|(key, it)| within(key, it)).collect(),
        Value::Array(list) => {
            let mut all: Vec<_> = here(vec![if list.is_empty() { json!([0]) } else { json!([]) }]);
            for index in (0..list.len()).filter(|&at| at < reach || at + reach >= list.len()) {
                let dropped = [&list[..index], &list[index + 1..]].concat();
                let doubled = [&list[..=index], &list[index..]].concat();
                all.extend(here(vec![dropped.into(), doubled.into()]));
                all.extend(within(&index, &list[index]));
            }
            all
        }
        Value::Bool(_) => unreachable!("a record has no booleans"),
    }
}

/// The changes that leave a record true, within `reach` of either end of each list.
fn harmless(case: &Case, reach: usize) -> Vec<String> {
    let mut harmless = Vec::new();
    for (pointer, value) in changes("/scheme", &case.certificate["scheme"], reach) {
        match case.set(&pointer, value.clone()).verdict() {
            Ok(_) => harmless.push(format!("{pointer} = {value}")),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Rejected, "{pointer}: {error}"),
        }
    }
    harmless
}

#[test]
fn each_field_of_a_scaled_record_is_checked() {
    assert_eq!(harmless(&scaled(), 9), [""; 0]);
}

#[test]
fn each_field_of_a_record_with_eviction_is_checked() {
    // The two empty types are alike, and so are the two extra bins of type 0.
    assert_eq!(harmless(&evicting(36), 3), ["/scheme/lp_vertex/split/0/shares/1/0 = 2", "/scheme/places/3 = 5"]);
}

#[test]
fn each_field_of_a_record_with_shifting_is_checked() {
    // The spare bins are alike.
    assert_eq!(harmless(&shifting(), 1), ["/scheme/places/277 = 738"]);
}
