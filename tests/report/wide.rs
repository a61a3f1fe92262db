//! The page with several resources, kinds of bin, a kerf, huge counts, or no packing.

use cliquepack::{BinKind, Instance, Item, Options, Packing, balance, optimum};

use crate::pages::{assert_shows, audited, bars, in_runs};

fn solved(instance: &Instance) -> String {
    optimum(instance, &Options::new().threads(1)).unwrap().to_html(instance)
}

#[test]
fn each_resource_has_its_bar() {
    let web = Item::with_resources([("cpu", 2), ("<memory>", 10)]).id("web").group("web").count(4);
    let instance = Instance::builder().capacities([("cpu", 4), ("<memory>", 80)]).limit("web", 2).build([web]).unwrap();
    let page = solved(&instance);
    let parts = ["Optimal: 2 bins", "<em>cpu</em>", ">4</span><span>100%<", ">20</span><span>25%<", "2 to a bin"];
    assert_shows(&page, &parts);
    assert_shows(&page, &["<em>&lt;memory&gt;</em>", "<b>×2</b>"]);
    assert_eq!((bars(&page), page.contains("<memory>")), (1, false));
}

#[test]
fn a_cut_list_shows_its_kinds_costs_and_offcuts() {
    let stock = Instance::builder().kind(BinKind::new(100).id("long").cost(5));
    let stock = stock.kind(BinKind::new(50).id("<rest>").cost(1).count(1)).kerf(2);
    let page = solved(&stock.build([Item::new(45).count(3)]).unwrap());
    assert_shows(&page, &["Optimal: 2 bins at a cost of 6", "<td>&lt;rest&gt;</td><td>50</td><td>1 of 1</td>"]);
    assert_shows(&page, &["offcut 6<", "offcut 3<", ">92</span><span>92%<", "No packing costs less than 6"]);
    assert!(!page.contains("<rest>"));
}

#[test]
fn huge_counts_cost_nothing_for_each_copy() {
    let page = solved(&Instance::new(10, [Item::new(5).count(10_usize.pow(15))]).unwrap());
    assert_shows(&page, &["<b>×500,000,000,000,000</b>"]);
    let page = solved(&Instance::new(10_u64.pow(15), [Item::new(1).id("grain").count(10_usize.pow(15))]).unwrap());
    assert_shows(&page, &["1,000,000,000,000,000 × grain"]);
}

#[test]
fn a_lack_of_bins_is_explained() {
    let instance = Instance::builder().kind(BinKind::new(10).count(2)).build([Item::new(1).group("web").count(3)]);
    let page = solved(&instance.unwrap());
    assert_shows(&page, &["Infeasible: no packing", "web has 3 replicas", "0 of 2"]);
    assert_eq!(bars(&page), 0);
}

#[test]
fn bins_of_a_wrong_or_unknown_kind_are_drawn_as_faulty() {
    let kinds = Instance::builder().kind(BinKind::with_resources([("cpu", 4)]));
    let kinds = kinds.kind(BinKind::with_resources([("cpu", 4), ("gpu", 1)]));
    let instance = kinds.build([Item::with_resources([("cpu", 1), ("gpu", 1)]).count(3)]).unwrap();
    let page = audited(&instance, &in_runs(&instance, 1).with_kinds(vec![0, 1, 7]));
    assert_shows(&page, &["Infeasible: 2 violations", "<span>over</span>"]);
    assert_eq!(page.matches("class=\"bin faulty\"").count(), 2);
    assert_shows(&audited(&instance, &Packing::default()), &["Infeasible: 3 violations"]);
}

#[test]
fn many_resources_keep_the_page_small() {
    let amounts = |amount: u64| Vec::from_iter((0..32).map(|resource| (format!("r{resource}"), amount)));
    let rows = (1..=2000).map(|row| Item::with_resources(amounts(row)));
    let instance = Instance::builder().capacities(amounts(10_000));
    let instance = instance.build(rows).unwrap();
    assert_shows(&audited(&instance, &in_runs(&instance, 10)), &["of the 200 bins", "<em>r31</em>"]);
}

#[test]
fn a_spread_is_drawn_on_the_scale_of_its_fullest_bin() {
    let instance = Instance::builder().build([6, 6, 6].map(Item::new)).unwrap();
    let page = balance(&instance, 2, &Options::new()).unwrap().to_html(&instance);
    assert_shows(&page, &["Optimal: 12 in the fullest of 2 bins", ">12</span><span>100%<", ">6</span><span>50%<"]);
}
