//! The JSON form, read and written.

use cliquepack::{Instance, Item, ReadOptions};

use crate::{item, read, refused, size, sizes};

#[test]
fn every_allowed_shape_is_read() {
    let file = r#"{"items": [3, "1/3", 0.1, {"group": 1.50, "size": 2, "count": "2.0", "id": "a\u0062"},
        {"size": 1, "id": null, "group": "", "count": null}, {"size": 4, "count": 0}], "capacity": "4"}"#;
    let rows =
        [item("3"), item("1/3"), item("0.1"), item("2").id("ab").group("1.50").count(2), item("1"), item("4").count(0)];
    let expected = Instance::new(4, rows).unwrap();
    assert_eq!(read(file, &ReadOptions::new()), expected);
    assert_eq!(read(format!("\u{feff}{file}"), &ReadOptions::new()), expected);
    assert_eq!(sizes(&expected), ["3", "1/3", "1/10", "2", "2", "1"]);
    assert_eq!([2, 3, 4, 5, 6].map(|item| expected.id(item)), [None, Some("ab"), Some("ab"), None, None]);
    assert_eq!(expected.size(6), None);
}

#[test]
fn the_capacity_option_overrides_the_file() {
    let options = ReadOptions::new().capacity(9);
    for file in [r#"{"capacity": 1, "items": [5]}"#, r#"{"items": [5]}"#] {
        assert_eq!(read(file, &options), Instance::new(9, [Item::new(5)]).unwrap());
    }
}

#[test]
fn a_bad_row_is_refused_at_its_line() {
    for (row, cause) in [
        (r#"{"size": 1, "gruop": "a"}"#, "unknown field `gruop`"),
        (r#"{"size": 1, "id": null, "id": "a"}"#, "duplicate field `id`"),
        (r#"{"id": "a"}"#, "missing field `size`"),
        (r#"{"size": null}"#, "not null"),
        (r#"{"size": 1, "group": ["a"]}"#, "not a list"),
        (r#"{"size": 1, "count": 1.5}"#, "not a whole number"),
        (r#"{"size": 1, "count": -1}"#, "negative"),
        (r#"{"size": 10.000000000000000000000000000001}"#, "larger than the capacity 10"),
        ("[1]", "not a list"),
        ("true", "not true"),
        ("01", "not valid"),
    ] {
        let rows = format!("\"items\": [\n1,\n{row}\n]");
        refused(format!("{{\"capacity\": 10, {rows}}}"), &ReadOptions::new(), 3, cause);
        refused(format!("{{{rows}, \"capacity\": 10}}"), &ReadOptions::new(), 3, cause);
    }
}

#[test]
fn a_bad_outer_object_is_refused() {
    for (file, line, cause) in [
        (r#"{"items": []}"#, None, "--capacity"),
        (r#"{"capacity": 1}"#, Some(1), "missing field `items`"),
        (r#"{"capacity": 0, "items": []}"#, Some(1), "above 0"),
        (r#"{"capacity": 1, "capacity": 1, "items": []}"#, Some(1), "duplicate"),
        (r#"{"capacity": 1, "items": [], "name": "x"}"#, Some(1), "unknown field `name`"),
        (r#"{"capacity": 1, "items": []} {}"#, Some(1), "trailing"),
        ("[1, 2]", Some(1), "an object with `capacity` and `items`"),
        (" \n", None, "empty"),
        ("\n// a plan\n{}", Some(2), "no comment"),
        ("```json\n{}\n```", Some(1), "code fence"),
        ("[ [0, 1]]", None, "this is a packing"),
        (r#"{ "format": "cliquepack-certificate"}"#, None, "this is a certificate"),
    ] {
        refused(file, &ReadOptions::new(), line, cause);
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let file = Instance::new(10, [item("1/3").id("é").count(2), item("5")]).unwrap().to_json();
    for cut in 0..file.trim_end().len() {
        assert!(Instance::read(&file.as_bytes()[..cut], &ReadOptions::new()).is_err());
    }
}

#[test]
fn what_a_windows_shell_redirects_is_read() {
    let instance = Instance::new(1, [Item::new(1).id("café")]).unwrap();
    let json = instance.to_json();
    let utf_16 = Vec::from_iter(format!("\u{feff}{json}").encode_utf16().flat_map(u16::to_le_bytes));
    for file in [utf_16, json.chars().map(|c| c as u8).collect()] {
        assert_eq!(read(file, &ReadOptions::new()), instance);
    }
}

#[test]
fn written_instances_read_back_equal() {
    let longest = format!("{}Ei", "7".repeat(998));
    let texts = ["0", "0.1", "1/3", "1e-1000", "1e1000", "1e-35", "9007199254740993", &longest];
    let rows = texts.iter().enumerate().map(|(count, text)| item(text).count(count).id("\"\\\n\0é").group(" g"));
    let capacity = size(&format!("{}e1000", "9".repeat(995)));
    for instance in [Instance::new(capacity, rows), Instance::new(1, [])] {
        let instance = instance.unwrap();
        assert_eq!(read(instance.to_json(), &ReadOptions::new()), instance);
    }
}

#[test]
fn each_of_many_rows_keeps_its_group() {
    // Among this many names, some share all 32 bits of their hash.
    let name = |row: u64| (!row.is_multiple_of(7)).then(|| format!("{:x}", (row % 400_009).pow(3)));
    let instance = Instance::new(1, (0..500_000).map(|row| Item::new(1).group(name(row).unwrap_or_default()))).unwrap();
    assert!((0..500_000).all(|row| instance.group(row as usize) == name(row).as_deref()));
}

#[test]
fn numbers_that_a_float_would_round_are_written_as_strings() {
    let instance = Instance::new(size("9007199254740993"), [item("0.10"), item("7")]).unwrap();
    let expected = "{\"capacity\": \"9007199254740993\", \"items\": [\n  {\"size\": \"0.1\"},\n  {\"size\": 7}\n]}\n";
    assert_eq!(instance.to_json(), expected);
}
