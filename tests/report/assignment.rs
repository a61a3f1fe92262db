//! The assignment table of a wide instance, and names that a spreadsheet would change.

use cliquepack::{BinKind, Instance, Item, Packing, first_fit_decreasing};

#[test]
fn resources_and_kinds_get_columns_and_are_read_back() {
    let kind = |cpu| BinKind::with_resources([("cpu", cpu), ("bin", 9)]);
    let rows = [Item::with_resources([("cpu", 2), ("bin", 3)]).id("web").count(2)];
    let instance = Instance::builder().kind(kind(2).id("small")).kind(kind(4)).build(rows).unwrap();
    let packing = Packing::new(vec![vec![0], vec![1]]).with_kinds(vec![1, 0]);
    let table = packing.to_csv(&instance);
    assert_eq!(table, "item,id,group,size:cpu,size:bin,bin,kind\n0,web,,2,3,0,1\n1,web,,2,3,1,small\n");
    assert_eq!(Packing::read(table.as_bytes(), &instance).unwrap().bins(), packing.bins());
}

#[test]
fn huge_counts_are_listed_by_pattern_and_read_back() {
    let instance = Instance::new(10, [Item::new(5).id("half").count(2_000_000_001)]).unwrap();
    let packing = first_fit_decreasing(&instance);
    let table = packing.to_csv(&instance);
    assert_eq!(table, "pattern,times,row,id,group,size,copies\n0,1000000000,0,half,,5,2\n1,1,0,half,,5,1\n");
    assert_eq!(Packing::read(table.as_bytes(), &instance).unwrap(), packing);
}

#[test]
fn truth_values_errors_and_money_stay_text() {
    let guarded = ["TRUE", "false", "Wahr", "#N/A", "#DIV/0!", "$5", "(12)"].map(|id| (id, "'"));
    for (id, guard) in guarded.into_iter().chain(["truth", "(spare)", "a#1"].map(|id| (id, ""))) {
        let (instance, packing) = (Instance::new(1, [Item::new(1).id(id)]).unwrap(), Packing::new(vec![vec![0]]));
        let table = packing.to_csv(&instance);
        assert_eq!(table, format!("item,id,group,size,bin\n0,{guard}{id},,1,0\n"));
        assert_eq!(Packing::read(table.as_bytes(), &instance).unwrap(), packing);
    }
}
