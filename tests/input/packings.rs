//! Packings from other solvers, and the assignment table.

use cliquepack::{Instance, Item, Listing, Packing, ReadOptions, Reading};

use crate::{item, stated};

/// Items 0 and 1 are `db`, 2 and 4 are `web`, and 3 has no id.
fn instance() -> Instance {
    let rows = [item("6").id("db").count(2), item("3").id("web"), item("1"), item("2").id("web")];
    Instance::new(10, rows).unwrap()
}

#[track_caller]
fn bins(file: impl AsRef<[u8]>, instance: &Instance) -> Vec<Vec<usize>> {
    Packing::read(file.as_ref(), instance).unwrap().bins().to_vec()
}

#[test]
fn each_form_gives_the_same_bins() {
    for file in [
        "[[0, 2, 3], [1, 4]]",
        "[[0.0, 2.0, 3.0], [1.0, 4.0]]",
        r#"[["0", "2", "3"], ["1", "4"]]"#,
        r#"[["db", "web", 3], ["db", "web"]]"#,
        r#"{"bins": 2, "packing": [[0, 2, 3], [1, 4]], "lower_bound": {"bins": 2}}"#,
        r#"{"bins": [{"name": "a", "items": [0, 2, 3]}, {"items": [1, 4], "load": 8}]}"#,
        "id,bin\ndb,x\ndb,y\nweb,x\n3,x\nweb,y\n",
        "\u{feff}Result\r\n\r\nServer; Name ;note\r\n7;db\r\n7;web\r\n7;3\r\n2;db\r\n2;web\r\n",
        "item\tbin\n0\t1\n1\t2\n2\t1\n3\t1\n4\t2\n",
        "item,bin\ndb,1\ndb,2\nweb,1\n3,1\nweb,2\n",
        "db,1\ndb,2\nweb,1\n3,1\nweb,2\n",
    ] {
        assert_eq!(bins(file, &instance()), [vec![0, 2, 3], vec![1, 4]], "{file}");
    }
    let utf_16: Vec<u8> = "\u{feff}[[0]]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(bins(utf_16, &instance()), [[0]]);
}

#[test]
fn an_id_names_its_next_unused_copy() {
    assert_eq!(bins(r#"[["db"], [0]]"#, &instance()), [[1], [0]]);
    assert_eq!(bins(r#"[["db"], ["db"], ["db"]]"#, &instance()), [[0], [1], [1]]);
    assert_eq!(bins("id,count,bin\ndb,2,a\nweb,1,a\n", &instance()), [[0, 1, 2]]);
}

#[test]
fn unknown_items_are_kept_and_unplaced_ones_left_out() {
    let packing = Packing::read(br#"[["dns", 99, -1, "dns"]]"#, &instance()).unwrap();
    assert_eq!(packing.bins(), [[5, 6, 7, 5]]);
    assert!(packing.to_csv(&instance()).contains("\n,dns,,,0\n,99,,,0\n"));
    assert_eq!(bins("id,bin\ndb,a\nweb,\n", &instance()), [[0]]);
}

#[test]
fn numerals_are_ids_where_that_knows_more_of_them() {
    let named = |ids: [&str; 3]| Instance::new(3, ids.map(|id| Item::new(1).id(id))).unwrap();
    let from_one = named(["1", "2", "3"]);
    for file in ["[[1, 3], [2]]", "[[0, 2], [1]]", "id,bin\n1,a\n2,b\n3,a\n", "item,bin\n0,a\n1,b\n2,a\n"] {
        assert_eq!(bins(file, &from_one), [vec![0, 2], vec![1]], "{file}");
    }
    let reversed = named(["2", "1", "0"]);
    assert_eq!(bins("[[0, 1, 2]]", &reversed), [[0, 1, 2]]);
    assert_eq!(bins(r#"[["0", "1", "2"]]"#, &reversed), [[2, 1, 0]]);
}

#[test]
fn an_id_wins_over_a_number_that_disagrees() {
    assert_eq!(bins("item,id,bin\n0,web,a\n1,db,a\n", &instance()), [[2, 1]]);
}

#[test]
fn what_is_no_packing_is_refused() {
    for (file, line, cause) in [
        ("", None, "empty"),
        ("[[0, 1],\n[2", Some(2), "cut short"),
        ("[0, 1, 0]", Some(1), "a bin must be a list"),
        ("[[0],\n[null]]", Some(2), "not null"),
        (r#"{"bins": 3}"#, None, "no list of bins"),
        ("Segmentation fault\n", Some(1), "no packing"),
        ("id,size\ndb,6\n", Some(1), "no packing"),
        ("id,host,node\ndb,a,b\n", Some(1), "could each be the bin"),
        ("id,bin\n,a\n", Some(2), "names no item"),
        ("id,bin\ndb,a\nwe", Some(3), "cut short"),
    ] {
        let error = Packing::read(file.as_bytes(), &instance()).unwrap_err();
        assert!(error.to_string().contains(cause), "{file}: {error}");
        assert_eq!(error.line(), line, "{file}");
    }
}

#[test]
fn a_mark_for_no_bin_does_not_pass_for_one() {
    for mark in ["-1", "-1.0", "-", "NaN", "N/A", "None", "<none>", "Unassigned", "#REF!"] {
        let error = Packing::read(format!("item,bin\n0,a\n1,{mark}\n").as_bytes(), &instance()).unwrap_err();
        assert!(error.to_string().contains("may mean that the item is not placed"), "{error}");
        assert_eq!(error.line(), Some(3));
    }
}

#[test]
fn an_assignment_reads_back_exactly() {
    let ids = ["=1+1", "'a", " b ", "a,\"b\"\nc", "3", "", "id", "é", "é", "---", "\tx", " ", "a\0b"];
    let instance = Instance::new(1, ids.map(|id| item("1/30").id(id).group(id).count(2))).unwrap();
    let [odd, even] = [1, 0].map(|rest| (0..instance.len()).rev().filter(|item| item % 2 == rest).collect());
    let packing = Packing::new(vec![odd, even]);
    let table = packing.to_csv(&instance);
    assert_eq!(Packing::read(table.as_bytes(), &instance).unwrap(), packing);
}

#[test]
fn text_stays_text_in_a_spreadsheet() {
    let row = |id: &str, size: &str| {
        let instance = Instance::new(crate::size("1e30"), [item(size).id(id)]).unwrap();
        let table = Packing::new(vec![vec![0]]).to_csv(&instance);
        table.lines().nth(1).unwrap().to_owned()
    };
    for id in ["=SUM(A1)", "+1", "-x", "@x", " =1", "007", "1e5", "1.10", "3-4", "mar-1", "'x"] {
        assert_eq!(row(id, "2.5"), format!("0,'{id},,2.5,0"));
    }
    assert_eq!(row("a;=1", "1/3"), "0,\"a;=1\",,'1/3,0");
    assert_eq!(row("market-1", "1234567890123456"), "0,market-1,,'1234567890123456,0");
}

/// The bins of a packing, and its warnings as one text.
#[track_caller]
fn noted(file: &str, instance: &Instance, options: &ReadOptions) -> (Vec<Vec<usize>>, String) {
    let mut reading = Reading::default();
    let packing = reading.read_packing(file.as_bytes(), instance, options).unwrap();
    (packing.bins().to_vec(), reading.warnings().iter().map(ToString::to_string).collect())
}

fn plain(sizes: &[&str]) -> Instance {
    Instance::new(10, sizes.iter().map(|size| item(size))).unwrap()
}

#[test]
fn bins_may_be_the_values_of_an_object() {
    for file in [
        r#"{"x": ["db", "web", 3], "y": ["db", "web"]}"#,
        r#"{"status": "ok", "bins": {"x": [0, 2, 3], "y": {"items": [1, 4]}}}"#,
        r#"[{"db": 6, "web": 3, "3": 1}, {"db": 6, "web": 2}]"#,
        r#"[[{"id": "db"}, {"name": "web"}, {"item": 3}], [{"id": "db", "size": 6}, "web"]]"#,
    ] {
        assert_eq!(
            noted(file, &instance(), &ReadOptions::new()),
            (vec![vec![0, 2, 3], vec![1, 4]], String::new()),
            "{file}"
        );
    }
}

#[test]
fn bins_may_list_sizes() {
    for file in [
        "[[6, 3, 1], [6, 2]]",
        r#"{"a": [6.0, "3", 1], "b": [6, 2]}"#,
        "size,bin\n6,a\n3,a\n1,a\n6,b\n2,b\n",
        r#"[[{"size": 6}, {"size": 3}, {"size": 1}], [6, 2]]"#,
    ] {
        assert_eq!(
            noted(file, &instance(), &ReadOptions::new()),
            (vec![vec![0, 2, 3], vec![1, 4]], String::new()),
            "{file}"
        );
    }
    assert_eq!(bins("[[0.3333333333333333, 0.1]]", &plain(&["0.1", "1/3"])), [[1, 0]]);
    assert_eq!(bins("[[7, 7, 7]]", &plain(&["7", "9", "7"])), [[0, 2, 2]]);
    let wide = stated(r#"{"capacity": {"a": 9, "b": 9}, "items": [{"size": {"a": 1, "b": 2}}, {"size": {"b": 1}}]}"#);
    for file in ["[[[0, 1], [1, 2]]]", r#"[[{"b": 1}, {"b": 2, "a": 1}]]"#] {
        assert_eq!(bins(file, &wide), [[1, 0]]);
    }
}

#[test]
fn sizes_and_item_numbers_are_never_told_apart_in_silence() {
    let told = |listing| ReadOptions::new().packing_lists(listing);
    for (sizes, file, taken, as_items, as_sizes) in [
        (["2", "0", "1"], "[[0, 1], [2]]", "lists of item numbers", [vec![0, 1], vec![2]], [vec![1, 2], vec![0]]),
        (["2", "1", "1"], "[[1, 1], [2]]", "lists of sizes", [vec![1, 1], vec![2]], [vec![1, 2], vec![0]]),
        (["3", "1", "2"], "[[1, 2], [3]]", "lists of sizes", [vec![1, 2], vec![3]], [vec![1, 2], vec![0]]),
    ] {
        let instance = plain(&sizes);
        assert!(noted(file, &instance, &ReadOptions::new()).1.contains(taken), "{file}");
        assert_eq!(noted(file, &instance, &told(Listing::Items)), (as_items.into(), String::new()));
        assert_eq!(noted(file, &instance, &told(Listing::Sizes)), (as_sizes.into(), String::new()));
    }
    assert!(
        Packing::read(b"[[1, 1], [2]]", &plain(&["2", "1", "1"])).unwrap_err().to_string().contains("--packing-lists")
    );
}

#[test]
fn sizes_cannot_show_that_groups_are_kept_apart() {
    let instance = |count| Instance::new(10, [item("5").group("a").count(count), item("5")]).unwrap();
    let error = Packing::read(b"[[5, 5], [5]]", &instance(2)).unwrap_err();
    assert!(error.to_string().contains("not all in one group"), "{error}");
    assert_eq!(bins("[[5, 5]]", &instance(1)), [[0, 1]]);
}

#[test]
fn bins_whose_names_look_alike_may_be_one() {
    let (file, options) = ("id,bin\ndb,Host 1\ndb,host  1\n", ReadOptions::new());
    assert!(noted(file, &instance(), &options).1.contains("the bins \"Host 1\" and \"host  1\" differ only"));
    assert_eq!(noted(file, &instance(), &options.clone().exact_names(false)), (vec![vec![0, 1]], String::new()));
    assert_eq!(bins("id,bin\ndb,é\nid,bin\ndb,e\u{301}\n", &instance()), [[0, 1]]);
    assert!(noted(r#"{"a": [0], "a": [1]}"#, &instance(), &options).1.contains("two bins are named \"a\""));
    assert_eq!(bins("id,bin\né,a\n", &Instance::new(1, [item("1").id("e\u{301}")]).unwrap()), [[0]]);
}

fn with_kinds(count: &str) -> Instance {
    stated(&format!(
        r#"{{"bins": [{{"id": "bar", "capacity": 60}}, {{"capacity": 24}}], "items": [{{"size": 12, "count": {count}}}]}}"#
    ))
}

#[test]
fn a_bin_names_its_kind() {
    let instance = with_kinds("3");
    let expected = Packing::new(vec![vec![0], vec![1], vec![2]]).with_kinds(vec![1, 1, 0]);
    for file in [
        r#"[{"kind": 1, "items": [0]}, {"type": 24, "items": [1]}, {"kind": "bar", "items": [2]}]"#,
        r#"{"packing": [{"kind": 1, "times": 2, "items": [[0, 1]]}, {"kind": 0, "times": 1, "items": [[0, 1]]}]}"#,
        "item,bin,Bin type\n0,0,1\n1,1,24\n2,2,bar\n",
        &expected.to_csv(&instance),
    ] {
        assert_eq!(Packing::read(file.as_bytes(), &instance).unwrap(), expected, "{file}");
    }
    for (file, cause) in [
        ("[[0, 1, 2]]", "does not name its `kind`"),
        ("item,bin\n0,a\n", "does not name its `kind`"),
        (r#"[{"kind": "rod", "items": [0]}]"#, r#""rod" is not one of the kinds of bin, which are "bar", "24""#),
        ("item,bin,kind\n0,a,bar\n1,a,1\n", "another kind"),
        (r#"[{"kind": 0, "times": 0, "items": [[0, 1]]}]"#, "from 1"),
        (r#"[{"kind": 0, "items": [0]}, {"kind": 0, "times": 2, "items": [[0, 1]]}]"#, "the first has not"),
    ] {
        let error = Packing::read(file.as_bytes(), &instance).unwrap_err();
        assert!(error.to_string().contains(cause), "{file}: {error}");
    }
}

#[test]
fn a_huge_packing_lists_equal_bins_once() {
    let instance = with_kinds("1e15");
    let file = br#"[{"kind": 1, "times": 500000000000000, "items": [[0, 1], [0, 1]]}]"#;
    let packing = Packing::read(file, &instance).unwrap();
    assert_eq!(
        (packing.bin_count(), packing.batches(&instance)[0].items().next()),
        (500_000_000_000_000, Some((0, 2)))
    );
    assert_eq!(Packing::read(packing.to_csv(&instance).as_bytes(), &instance).unwrap(), packing);
    let error = Packing::read(br#"[{"kind": 0, "items": [0]}]"#, &instance).unwrap_err();
    assert!(error.to_string().contains("equal bins once"), "{error}");
}

#[test]
fn a_remark_in_place_of_a_bin_is_doubted() {
    let options = crate::capacity("10");
    for (file, doubts) in [
        ("id,bin\na,1\nb,2\nc,later\n", 1),
        (r#"{"left": ["a"], "right": ["b"], "unplaced": ["c"]}"#, 1),
        ("id,bin\na,left\nb,right\nc,1\n", 0),
    ] {
        let (instance, mut reading) = crate::reading(r#"{"a": 4, "b": 7, "c": 6}"#, &options);
        assert_eq!(reading.read_packing(file.as_bytes(), &instance, &options).unwrap().bins().len(), 3);
        assert_eq!(reading.warnings().len(), doubts, "{file}");
    }
}
