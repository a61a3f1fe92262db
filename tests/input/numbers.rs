//! The grammar of numbers.

use cliquepack::Size;

use crate::size;

#[test]
fn each_form_is_read_exactly() {
    for (text, value) in [
        ("24", "24"),
        (" +007 ", "7"),
        ("0.1", "1/10"),
        (".5", "1/2"),
        ("5.", "5"),
        ("-0.0", "0"),
        ("2.5E+3", "2500"),
        ("1e-20", "1/100000000000000000000"),
        ("1e00000000000000000000002", "100"),
        ("6/4", "3/2"),
        ("0/7", "0"),
        ("500m", "1/2"),
        ("250u", "1/4000"),
        ("1n", "1/1000000000"),
        ("1.5 G", "1500000000"),
        ("2kB", "2000"),
        ("512Mi", "536870912"),
        ("0.5KiB", "512"),
        ("1E", "1000000000000000000"),
        ("1E3", "1000"),
        ("16Ei", "18446744073709551616"),
        ("18446744073709551615", "18446744073709551615"),
        ("0.30000000000000004", "7500000000000001/25000000000000000"),
    ] {
        assert_eq!(size(text).to_string(), value, "{text}");
    }
}

#[test]
fn anything_else_is_refused_with_its_cause() {
    let malformed = [
        "", ".", "+", "e5", "1e", "1e+", "1 e3", "1e3k", "1,5", "1 000", "0x10", "NaN", "inf", "1/", "/2", "1.5/2",
        "1/-2", "1 / 2", "1/2k", "1mB", "1B", "1ki", "1g", "--1", "- 1", "\t1", "١", "1_0",
    ];
    let others = [
        ("-1e-30", "negative"),
        ("-1/3", "negative"),
        ("1/000", "divides by 0"),
        ("0/0", "divides by 0"),
        ("1e1001", "exponent"),
        ("0e-1001", "exponent"),
        ("1e99999999999999999999999", "exponent"),
        (&"1".repeat(1001), "1000 characters"),
    ];
    for (text, cause) in malformed.map(|text| (text, "not a number")).into_iter().chain(others) {
        let error = text.parse::<Size>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn equal_values_are_equal_however_long_their_text() {
    assert_eq!(size("0.500000000000000000000000000000"), size("1/2"));
    assert_eq!(size("100000000000000000000000/300000000000000000000000"), size("1/3"));
    assert_eq!(size("1e-1000"), size("0.1e-999"));
}

#[test]
fn order_is_by_value() {
    let rising = ["0", "1e-1000", "1e-30", "0.3333333333333333333", "1/3", "1", "16Ei", "1e1000"].map(size);
    assert!(rising.windows(2).all(|pair| pair[0] < pair[1]));
}

#[test]
fn a_size_is_serialised_as_a_string() {
    assert_eq!(serde_json::to_string(&size("0.25")).unwrap(), r#""1/4""#);
}
