//! Names of groups that may not be meant as they are written.

use cliquepack::ReadOptions;

use crate::{capacity, quiet, refused, warned};

fn grouped(groups: &[&str]) -> String {
    groups.iter().fold("size,count,group\n".into(), |file, group| format!("{file}1,2,\"{group}\"\n"))
}

#[test]
fn an_accent_is_one_however_it_is_stored() {
    let instance = quiet(grouped(&["café", "cafe\u{301}"]), &capacity("10"));
    assert_eq!([instance.group(0), instance.group(2)], [Some("café"); 2]);
}

#[test]
fn names_that_look_alike_are_kept_apart_with_a_warning() {
    for other in [
        "Web 1",
        "web  1",
        "web1",
        "web\u{a0}1",
        "we\u{200d}b 1",
        "w\u{ad}eb 1",
        "web 1.",
        "ｗｅｂ 1",
        "wéb 1",
        "web_1",
        "**web 1**",
        "web 1\u{e0001}",
    ] {
        let file = grouped(&["web 1", other]);
        assert_eq!(warned(&file, &capacity("10"), "the groups \"web 1\" and").group(2), Some(other));
        assert_eq!(quiet(&file, &capacity("10").exact_names(true)).group(2), Some(other));
        assert_eq!(quiet(&file, &capacity("10").exact_names(false)).group(2), Some("web 1"));
    }
    for pair in [["7", "7.0"], ["07", "7"], ["Straße", "STRASSE"]] {
        warned(grouped(&pair), &capacity("10"), "differ only in");
    }
    let json = r#"{"capacity": 1, "items": [{"size": 1, "group": "é"}, {"size": 1, "group": "e\u0301"}]}"#;
    warned(json, &ReadOptions::new(), r#""\u{e9}" and "e\u{301}""#);
}

#[test]
fn different_names_get_none() {
    for groups in [
        ["web-1", "web-2"],
        ["rack 1 11", "rack 11 1"],
        ["prod/web", "prod/db"],
        ["x", "y"],
        ["0", "1"],
        ["か", "が"],
        ["web", "web cache"],
    ] {
        quiet(grouped(&groups), &capacity("10"));
    }
}

#[test]
fn a_cell_that_names_two_groups_is_doubted() {
    for cell in [
        "db,cache",
        "db; web",
        "db|cache",
        "db/cache",
        "db + cache",
        "db and cache",
        "db cache",
        "DB & web",
        "['db', 'web']",
    ] {
        warned(grouped(&["db", "cache", cell]), &capacity("10"), &format!("{cell:?} seems to name several groups"));
    }
    warned(grouped(&["db,cache", "db,web"]), &capacity("10"), "several groups");
}

#[test]
fn yes_and_no_are_not_two_groups() {
    for answers in [["yes", "no"], ["TRUE", "FALSE"], ["ja", "nein"], ["no", "no"], ["✅", "❌"]] {
        refused(grouped(&answers), &capacity("10"), 1, "says whether to keep items apart");
        warned(grouped(&answers), &capacity("10").group_column("group"), "each answer was taken as one group");
    }
    for answers in [["y", "n"], ["yes", ""]] {
        warned(grouped(&answers), &capacity("10"), "each answer");
    }
    warned("size,anti-affinity\n1,1\n1,0\n", &capacity("10"), "each answer");
}

#[test]
fn a_name_that_stands_for_the_rows_below_is_doubted() {
    warned("size,group\n1,db\n2,\n1,web\n2,\n", &capacity("10"), "fill it down");
    warned(grouped(&["db", "〃"]), &capacity("10"), "or the one above");
}

#[test]
fn a_group_that_names_another_row_is_doubted() {
    warned("name,size,anti-affinity\na,1,b\nb,1,\n", &capacity("10"), "the id of a row outside that group");
    quiet("name,size,anti-affinity\nreplica,1,db\ndb,1,db\n", &capacity("10"));
}
