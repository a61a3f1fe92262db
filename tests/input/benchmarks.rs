//! BPPLIB, OR-Library and VPSolver files.

use cliquepack::{Format, ReadOptions};

use crate::{quiet, read, refused, size, sizes, stated, warned};

const ORLIB: &str = "2\n first \n 10 2 1\n4\n6\n second\n 100.0 3 1\n36.6\n20.4\n43.0";

#[test]
fn each_format_is_told_from_its_content() {
    for (format, file) in [
        (Format::Bpplib, "3\n10\n7\n7\n2\n"),
        (Format::Bpplib, "2\r\n10\r\n7\t2\r\n\r\n2\t1\r\n"),
        (Format::Bpplib, "# by hand\r3\r10\r 7\r7 \r2"),
        (Format::Vbp, "1\n10\n2\n7 2\n2 1\n"),
        (Format::Orlib, "1\n only\n 10 3 2\n7\n7\n2\n"),
        (Format::Orlib, " cut_out\n 10 3 2\n7\n7\n2\n"),
    ] {
        let instance = read(file, &ReadOptions::new());
        assert_eq!(sizes(&instance), ["7", "7", "2"], "{file:?}");
        assert_eq!(instance.capacity(), size("10"));
        assert_eq!(read(file, &ReadOptions::new().format(format)), instance);
        assert_eq!(read(file, &ReadOptions::new().capacity(8)).capacity(), size("8"));
    }
}

#[test]
fn the_smallest_bpplib_files_are_not_taken_for_vpsolver() {
    assert!(read("0\n10\n", &ReadOptions::new()).is_empty());
    assert_eq!(sizes(&read("1\n10\n4\n", &ReadOptions::new())), ["4"]);
    assert_eq!(sizes(&read("1\n10\n4 2\n", &ReadOptions::new())), ["4", "4"]);
}

#[test]
fn an_orlib_instance_is_picked_by_name() {
    let named = |name| ReadOptions::new().instance(name);
    assert_eq!(sizes(&read(ORLIB, &named("first"))), ["4", "6"]);
    assert_eq!(sizes(&read(ORLIB, &named("second"))), ["183/5", "102/5", "43"]);
    refused(ORLIB, &ReadOptions::new(), None, r#"--instance: "first", "second""#);
    refused(ORLIB, &named("third"), None, r#"no instance named "third""#);
    refused(ORLIB.replace("second", "first"), &named("first"), 7, "two instances");
    refused(ORLIB.replace("\n43.0", ""), &named("first"), 9, "cut short");
    refused(ORLIB.replace("4\n6\n", "4\n6\n1\n"), &named("first"), 7, "number of items");
    refused(format!("{ORLIB}\n5"), &named("second"), 11, "goes on");
}

#[test]
fn a_file_that_disagrees_with_its_header_is_refused() {
    for (file, line, cause) in [
        ("3\n10\n7\n7\n", 4, "announces 3 lines of items, but 2 follow"),
        ("1\n10\n7\n7\n", 4, "announces 1 lines of items, but 2 follow"),
        ("3\n", 1, "ends before the capacity"),
        ("2\n10\n7 2\n2", 4, "expected a size and a demand"),
        ("2\n10\n7\n11\n", 4, "larger than the capacity"),
        ("2\n10\n-7\n1\n", 3, "negative"),
        ("2\n10\n7\nx\n", 4, "not a number"),
        ("1\n10\n3\n7 2\n", 4, "VPSolver header announces 3"),
        ("2\n10 10\n1\n3 4\n", 4, "1 rows of 3 numbers each, but 2 numbers follow"),
    ] {
        refused(file, &ReadOptions::new(), line, cause);
    }
}

#[test]
fn a_plain_list_of_sizes_does_not_lose_its_first_two() {
    let options = ReadOptions::new().capacity(10);
    refused("4\n5\n3\n", &options, 3, "--format csv");
    assert_eq!(sizes(&read("4\n5\n3\n", &options.format(Format::Csv))), ["4", "5", "3"]);
}

#[test]
fn an_option_that_the_format_cannot_use_is_refused() {
    refused("1\n10\n4\n", &ReadOptions::new().instance("a"), None, "--instance");
    refused("1\n10\n4\n", &ReadOptions::new().group_column("a"), None, "--group-column");
}

#[test]
fn vpsolver_is_read_as_its_own_parser_does() {
    for file in [
        "1 10 2 7 2 2 1",
        "1 10\n2\n7 2 2\n1\n",
        "1\n10\n2\n7\n2\n2\n1\n",
        "1\n10\n3\n7 2\n14 0\n2 1\n",
        "1\n10\n2\n7 2\n2 1\n$VTYPE{I};\n$CTYPE { >, = } ;$METHOD{-3};\n$RELAX{1};\n$BINARY{0};\n",
        "#INSTANCE_BEGIN#\n$INSTANCE{\n1\n10\n2\n7 2\n2 1\n};\n$VTYPE{I};\n#INSTANCE_END#\n",
    ] {
        assert_eq!(sizes(&quiet(file, &ReadOptions::new())), ["7", "7", "2"], "{file}");
    }
    assert_eq!(warned("1 10 2 7 2 2 1", &ReadOptions::new().capacity(10), "--format vbp").len(), 7);
}

#[test]
fn vpsolver_has_any_number_of_dimensions() {
    let expected = r#"{"capacity": {"d1": 10, "d2": 5, "d3": 8}, "items": [{"size": {"d1": 3, "d3": 4}, "count": 2}]}"#;
    assert_eq!(quiet("3\n10 5 8\n2\n3 0 4 2\n1 6 1 0\n", &ReadOptions::new()), stated(expected));
    refused("33 1", &ReadOptions::new().format(Format::Vbp), 1, "limit of 32");
}

#[test]
fn an_option_of_vpsolver_is_honoured_or_refused_by_name() {
    let with = |option: &str| format!("1\n10\n2\n3 2\n2 1\n{option}\n");
    let binary = quiet(with("$BINARY{1};"), &ReadOptions::new());
    assert!(binary.group(0).is_some() && binary.group(0) == binary.group(1) && binary.group(1) != binary.group(2));
    for (option, cause) in [
        ("$VTYPE{C};", "\"$VTYPE{C}\" asks for fractions"),
        ("$NEW{1};", "\"$NEW{1}\" is not"),
        ("$BINARY{1}; 5", "expected an option"),
    ] {
        refused(with(option), &ReadOptions::new(), 6, cause);
    }
}
