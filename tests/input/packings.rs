//! Packings from other solvers, and the assignment table.

use cliquepack::{Instance, Item, Packing};

use crate::item;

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
