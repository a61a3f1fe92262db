//! Rows that may not be items: totals, comments, further headers, and those that are not wanted.

use crate::{capacity, quiet, reading, refused, sizes, warned};

const ROWS: &str = "name,size,qty\na,30,1\nb,25,2\nc,20,1\n";

#[test]
fn a_labelled_total_is_refused_however_it_is_decorated() {
    for label in ["Total", "**Total**", "_SUM:_", "Grand total", "Gesamtsumme", "Total général", "Σ"] {
        let file = format!("{ROWS}{label},75,4\n");
        refused(&file, &capacity("100"), 5, "looks like a total");
        assert_eq!(quiet(&file, &capacity("100").skip_totals(true)).len(), 4);
        assert_eq!(quiet(&file, &capacity("100").skip_totals(false)).len(), 8);
    }
    refused("size,name\n3,a\n4,b\n7,Total\n", &capacity("100"), 4, "looks like a total");
}

#[test]
fn a_row_that_equals_the_sum_of_others_is_doubted() {
    for row in [",75,", ",100,", "Razem,75,4", "all parts,100,1", "Total weight,75,\nd,1,0"] {
        let file = format!("{ROWS}{row}\n");
        warned(&file, &capacity("100"), "line 5: the size");
        assert_eq!(quiet(&file, &capacity("100").skip_totals(true)).len(), 4);
    }
    refused(format!("{ROWS},75,\n"), &capacity("50"), 5, "--totals skip");
    let subtotals = "name,size\na,1\nb,2\n,3\nc,0.1\nd,0.2\n,0.30000000000000004\n,3.3\n";
    assert_eq!(sizes(&quiet(subtotals, &capacity("10").skip_totals(true))), ["1", "2", "1/10", "1/5"]);
    warned(
        "name,size\nall,9\na,2\nb,3\nc,4\n",
        &capacity("10"),
        "line 2: the row looks like the total of the rows below",
    );
    warned(format!("{ROWS}Average,25,\n"), &capacity("100"), "line 5: the row looks like an average");
}

#[test]
fn a_sum_by_chance_is_an_item() {
    for file in [
        "name,size\na,3\nb,3\nc,6\n",
        "size\n1\n2\n3\n6\n2\n",
        "size,qty\n1,1\n2,1\n3,1\n6,5\n",
        "name,size\nsum,1\nb,5\n",
    ] {
        quiet(file, &capacity("10"));
    }
}

#[test]
fn a_row_behind_a_comment_mark_is_neither_packed_nor_dropped_in_silence() {
    let file = |mark: &str| format!("name,size\na,6\n{mark}b,5\n#later\nc,4\n");
    refused(file("# "), &capacity("10"), 3, "--comments skip");
    for mark in ["#", "// ", "-- ", "~~"] {
        assert_eq!(sizes(&warned(file(mark), &capacity("10"), "line 3: the row")), ["6", "5", "4"]);
    }
    assert_eq!(sizes(&quiet(file("# "), &capacity("10").skip_comments(true))), ["6", "4"]);
    assert_eq!(sizes(&quiet(file("# "), &capacity("10").skip_comments(false))), ["6", "5", "4"]);
    assert_eq!(sizes(&quiet("name,size\n#1,6\n#2,5\n", &capacity("10"))), ["6", "5"]);
    assert!(reading("size,qty\n6,1\n#5,2\n", &capacity("10")).1.to_string().contains("skipped 1 line without an item"));
    refused("size,qty\n6,1\n#REF!,2\n", &capacity("10"), 3, "not a number");
}

#[test]
fn joined_exports_are_one_table() {
    for file in [
        "\u{feff}\"size\",\"qty\"\n7,1\n\u{feff}\"size\",\"qty\"\n3,2\n",
        "\u{feff}size,qty\n7,1\u{feff}size,qty\n3,2",
        "size,qty\n7,1\nQty,Size\n2,3\n",
        "sep=;\nExport\nsize;qty\n7;1\nsep=;\nExport\nsize;qty\n3;2\n",
        " size | qty\n------+----\n 7 | 1\n(1 row)\n size | qty\n------+----\n 3 | 2\n(1 row)\n",
    ] {
        assert_eq!(sizes(&quiet(file, &capacity("10"))), ["7", "3", "3"], "{file}");
    }
    warned("id,size\na,1\nid,size\na,1\n", &capacity("10"), "the id \"a\" is in more than one row");
    refused("size,qty\n7,1\nweight,price\n3,2\n", &capacity("10"), 3, "not a number");
}

#[test]
fn ditto_marks_do_not_swallow_a_row_in_silence() {
    for mark in ["\t", ",", ";"] {
        let file = "id,size,note\na,6,oak\nb,5,\"\nc,4,\"\n".replace(',', mark);
        assert_eq!(
            sizes(&warned(&file, &capacity("10"), "line 3: a quoted cell runs from here to line 4")),
            ["6", "5"]
        );
        assert_eq!(sizes(&quiet(&file, &capacity("10").quotes(false))), ["6", "5", "4"]);
        assert_eq!(sizes(&quiet(&file, &capacity("10").quotes(true))), ["6", "5"]);
    }
    quiet("id,size,note\na,6,\"two\nlines\"\n", &capacity("10"));
}

#[test]
fn only_the_wanted_rows_are_read() {
    let file = "wood,zone,length\noak,a,1\nash,a,oversize\nelm,a,3\noak,b,4\nche\u{302}ne,b,5\n";
    let only = |filters: &[(&str, &str)]| {
        filters.iter().fold(capacity("10"), |options, filter| options.keep_where(filter.0, filter.1))
    };
    assert_eq!(sizes(&quiet(file, &only(&[("Wood", "oak"), ("wood", "elm"), ("2", "a")]))), ["1", "3"]);
    assert_eq!(sizes(&quiet(file, &only(&[("wood", "chêne")]))), ["5"]);
    refused(file, &only(&[("wood", "yew")]), None, r#"no row has "wood=yew"; the rows have "oak", "ash""#);
    refused(file, &only(&[("colour", "red")]), 1, "--where names \"colour\"");
    for cell in ["Oak", ""] {
        let file = format!("wood,length\noak,1\n{cell},2\n");
        assert_eq!(sizes(&warned(file, &only(&[("wood", "oak")]), "line 3: the row has")), ["1"]);
    }
}

#[test]
fn a_total_that_stands_out_may_be_short_or_rounded() {
    for file in [
        "name,size\na,3\nb,6\nAll,9\n",
        "size\n3\n6\n\n9\n",
        "size\r\n3\r\n6\r\n---\r\n9\r\n",
        "name,size\na,3.04\nb,6.04\n,9\n",
    ] {
        assert_eq!(warned(file, &capacity("10"), "the sum of the 2 rows above").len(), 3);
        assert_eq!(quiet(file, &capacity("10").skip_totals(true)).len(), 2);
    }
    warned("name,cpu,memory\na,0,3\nb,0,6\n,0,9\n", &capacity("cpu=1,memory=10"), "the sum of the 2 rows above");
    warned(format!("{ROWS}Capacity,90,\n"), &capacity("90"), "line 5: the row looks like a rule about the bins");
}
