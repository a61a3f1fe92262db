//! The page of a classic instance: what it says, that users' text stays text, and that it stays small.

use cliquepack::{Instance, Item, Options, Packing, optimum, solve};

use crate::pages::{assert_shows, audited, bars, in_runs};

#[test]
fn a_solution_shows_its_verdict_ledger_and_bins() {
    let rows = [Item::new(6).id("db").group("data").count(3), Item::new(4).id("cron")];
    let instance = Instance::new(10, rows).unwrap();
    let page = solve(&instance, &Options::new().threads(1)).unwrap().to_html(&instance);
    let parts =
        ["<h1>Optimal: 3 bins</h1>", "ledger", "size 6, group data", ">cron<", "<b>×2</b>", ">10</span><span>100%<"];
    assert_shows(&page, &parts);
    assert_eq!(bars(&page), 2);
    for outside in ["<script", "src=", "href=", "url("] {
        assert!(!page.contains(outside));
    }
}

#[test]
fn the_page_opens_with_what_was_read_and_explains_the_ledger_after_the_bins() {
    let instance = Instance::new(10, [Item::new(6).group("db").count(3), Item::new(4)]).unwrap();
    let page = solve(&instance, &Options::new().threads(1)).unwrap().to_html(&instance);
    let parts =
        [env!("CARGO_PKG_VERSION"), "2 rows, 4 items, 1 group", "<h1>", "<h2>Bins", "ledger", "The packing above"];
    let body = &page[page.find("<body>").unwrap()..];
    assert!(parts.map(|part| body.find(part).expect(part)).is_sorted());
}

#[test]
fn each_kind_of_bound_has_its_sentence() {
    for (row, sentence) in [
        (Item::new(5).count(5), "fewer than 3 bins, because the items&#39; total size is more than 2 bins can hold."),
        (Item::new(1).count(4).group("db"), "because the group &quot;db&quot; has 4 items, and a bin may hold only 1."),
        (Item::new(6).count(5), "gives each item a weight, and shows that 4 bins cannot carry the total."),
    ] {
        let instance = Instance::new(10, [row]).unwrap();
        assert_shows(&optimum(&instance, &Options::new()).unwrap().to_html(&instance), &[sentence]);
    }
}

#[test]
fn an_item_too_narrow_for_its_label_is_named_beneath() {
    let instance = Instance::new(1000, [Item::new(900).id("db"), Item::new(1).id("log-agent").count(2)]).unwrap();
    assert_shows(&audited(&instance, &in_runs(&instance, 3)), &["</i>2 × log-agent <small>(1)</small>"]);
}

#[test]
fn an_empty_instance_has_a_page() {
    let instance = Instance::new(1, []).unwrap();
    let page = optimum(&instance, &Options::new()).unwrap().to_html(&instance);
    assert_shows(&page, &["Optimal: 0 bins"]);
    assert_eq!(bars(&page), 0);
}

#[test]
fn a_wasteful_packing_is_set_against_a_better_one() {
    let instance = Instance::new(10, [Item::new(1).count(10)]).unwrap();
    let parts = ["Outside the bound: 10 bins", "best packing found</th><td>1<", "9 <small>900%"];
    assert_shows(&audited(&instance, &in_runs(&instance, 1)), &parts);
}

#[test]
fn violations_are_listed_and_marked() {
    let hair = Item::new("1e-30".parse::<cliquepack::Size>().unwrap());
    let rows = [Item::new(1), Item::new(10), hair, Item::new(2).group("g").count(2), Item::new(3)];
    let instance = Instance::new(10, rows).unwrap();
    let page = audited(&instance, &Packing::new(vec![vec![0], vec![1, 2], vec![3, 4], vec![99]]));
    let parts = ["Infeasible: 4 violations", ">overfull<", ">conflict<", ">unknown<", ">missing<", "100.01%"];
    assert_shows(&page, &parts);
    assert_eq!(page.matches("class=\"bin faulty\"").count(), 3);
    assert_eq!(page.matches("<i class=\"faulty\"").count(), 2);
}

#[test]
fn users_text_is_escaped_wherever_it_appears() {
    let [id, group, bin, stranger] = ["id", "group", "bin", "stranger"].map(|place| format!("\"'><{place}>&\u{202e}"));
    let instance = Instance::new(10, [Item::new(6).id(&id).group(group).count(2)]).unwrap();
    let file = serde_json::json!([{"name": bin, "items": [id, id, stranger]}]).to_string();
    let page = audited(&instance, &Packing::read(file.as_bytes(), &instance).unwrap());
    for place in ["id", "group", "bin", "stranger"] {
        assert_shows(&page, &[&format!("&quot;&#39;&gt;&lt;{place}&gt;&amp;")]);
        assert!(!page.contains(&format!("<{place}>")));
    }
    assert!(!page.contains('\u{202e}'));
}

#[test]
fn equal_bins_are_merged() {
    let rows = (0..200_000).map(|row| Item::new(4 + row % 2 * 2).id(format!("job {row}")));
    let instance = Instance::new(10, rows).unwrap();
    let page = audited(&instance, &in_runs(&instance, 2));
    assert_shows(&page, &["<b>×100,000</b>", "the same sizes and groups", "exactly full</th><td>100,000<"]);
    assert_eq!(bars(&page), 1);
}

#[test]
fn unequal_bins_are_sampled() {
    let rows = (0..100_000).flat_map(|bin| [bin, 300_000 - bin].map(Item::new));
    let instance = Instance::new(300_000, rows).unwrap();
    let page = audited(&instance, &in_runs(&instance, 2));
    assert_shows(&page, &["stand for 200 of the 100,000 bins"]);
    assert_eq!(bars(&page), 200);
}

#[test]
fn the_legend_names_only_groups_that_are_drawn() {
    let rows = (0..1000).map(|bin| Item::new(1001 + bin).group(format!("g{bin}")));
    let instance = Instance::new(2000, rows).unwrap();
    let page = audited(&instance, &in_runs(&instance, 1));
    assert_shows(&page, &["</i>g5</span>", "and 176 more groups", "capacity 2000"]);
    assert!(!page.contains("</i>g1</span>"));
}

#[test]
fn crowded_bins_and_long_names_are_summarised() {
    let long = "x".repeat(200);
    let row = |row: u64| {
        let size = if row % 500 < 40 { 1000 + row / 500 } else { 1 };
        Item::new(size).id(format!("{long}{row}")).group(format!("{long}{}", row % 500))
    };
    let instance = Instance::new(44_500, (0..50_000).map(row)).unwrap();
    let page = audited(&instance, &in_runs(&instance, 500));
    assert_shows(&page, &["470 more items"]);
    assert!(!page.contains(&long));
}

#[test]
fn a_flood_of_violations_is_cut() {
    let instance = Instance::new(10, [Item::new(6).count(20_000)]).unwrap();
    let page = audited(&instance, &in_runs(&instance, 2));
    assert_shows(&page, &["And 9,900 more violations", "overfull</th><td>10,000<"]);
}
