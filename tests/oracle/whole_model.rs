//! `optimum` and `audit` find and prove what brute force finds, on the whole model.

use std::collections::BTreeMap;
use std::time::Duration;

use cliquepack::{Claim, Demand, Instance, Judgement, Options, Packing, ReadOptions, Size, Status, audit, optimum};

use crate::wide::{Kind, Row, Stock, Wide};
use crate::{chooser, one_thread};

/// How many instances each test draws.
const INSTANCES: u64 = 20_000;

/// Ample for ten items, and short enough that an undecided case is reported.
fn options(seed: u64) -> Options {
    one_thread().seed(seed).time_limit(Duration::from_secs(20))
}

fn read(json: &str) -> Instance {
    Instance::read(json.as_bytes(), &ReadOptions::new()).expect(json)
}

fn exact(wide: &Wide, cost: u128) -> Size {
    format!("{cost}/{}", wide.denominator).parse().unwrap()
}

fn cost_of(wide: &Wide, packing: &Packing) -> Option<u128> {
    let (items, mut listed) = (wide.items(), packing.bins().concat());
    listed.sort_unstable();
    let bins = packing.bins().iter().enumerate().filter(|bin| !bin.1.is_empty());
    let bins = bins.map(|(bin, members)| (packing.kind(bin), members.iter().map(|&item| items[item]).collect()));
    listed.into_iter().eq(0..items.len()).then(|| wide.cost_of(&Vec::from_iter(bins)))?
}

/// How many instances have had each trait, so that a test cannot pass on easy ones alone.
#[derive(Debug, Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    fn add<const N: usize>(&mut self, traits: [(&'static str, bool); N]) {
        traits.into_iter().for_each(|(name, has)| *self.0.entry(name).or_default() += usize::from(has));
    }

    fn assert_each_at_least(&self, least: usize) {
        assert!(self.0.values().all(|&count| count >= least), "{self:?}");
    }
}

/// Compares `optimum` with brute force, has the checker confirm it, and returns the truth and the certificate.
fn agree(wide: &Wide, seed: u64) -> (Option<u128>, String) {
    let (json, truth) = (wide.to_json(), wide.optimum());
    let solution = optimum(&read(&json), &options(seed).certificate_version(2)).expect(&json);
    if let Some(truth) = truth {
        let found = (solution.status(), solution.cost(), solution.cost_bound());
        assert_eq!(found, (Status::Optimal, exact(wide, truth), exact(wide, truth)), "seed {seed}: {json}");
        assert_eq!(cost_of(wide, solution.packing()), Some(truth), "seed {seed}: {json}");
    } else {
        assert_eq!((solution.status(), solution.has_packing()), (Status::Infeasible, false), "seed {seed}: {json}");
    }
    let (certificate, demand) = (solution.certificate(), Demand::optimal().threads(1));
    cliquepack_check::check(json.as_bytes(), certificate.as_bytes(), &demand).expect(&json);
    (truth, certificate.to_owned())
}

fn most_items(seed: u64) -> usize {
    if seed.is_multiple_of(20) { 10 } else { 7 }
}

#[test]
fn brute_force_knows_costs_that_are_plain_to_see() {
    let kind = |capacity: &[u128], cost, supply| Kind { capacity: capacity.to_vec(), cost, supply };
    let row = |size: &[u128], count, group| Row { size: size.to_vec(), count, group };
    let of = |kinds, rows| Wide { kinds, denominator: 1, rows, limits: vec![2], items_per_bin: None, kerf: 0 };
    let threes = of(vec![kind(&[9], 1, None)], vec![row(&[3], 6, None)]);
    assert_eq!(threes.optimum(), Some(2));
    assert_eq!(Wide { kerf: 3, ..threes.clone() }.optimum(), Some(3));
    assert_eq!(Wide { kerf: 4, ..threes.clone() }.optimum(), Some(6));
    assert_eq!(Wide { items_per_bin: Some(2), ..threes.clone() }.optimum(), Some(3));
    assert_eq!(Wide { rows: vec![row(&[0], 5, Some(0))], ..threes.clone() }.optimum(), Some(3));
    assert_eq!(Wide { kinds: vec![kind(&[9], 1, Some(1))], ..threes.clone() }.optimum(), None);
    let stock = vec![kind(&[9], 5, None), kind(&[3], 0, Some(1)), kind(&[6], 3, None)];
    assert_eq!(Wide { kinds: stock, ..threes }.optimum(), Some(8));
    assert_eq!(of(vec![kind(&[4, 4], 1, None)], vec![row(&[3, 1], 2, None), row(&[1, 2], 1, None)]).optimum(), Some(2));
    assert_eq!(of(vec![kind(&[4, 4], 1, None)], vec![row(&[3, 1], 1, None), row(&[1, 2], 3, None)]).optimum(), Some(2));
}

#[test]
fn optimum_agrees_with_brute_force_on_every_feature() {
    let (mut choose, mut tally) = (chooser(11), Tally::default());
    for seed in 0..INSTANCES {
        let wide = Wide::draw(Stock::Capacity, most_items(seed), &mut choose);
        let (truth, certificate) = agree(&wide, seed);
        let binds = |looser: Wide| seed < 4000 && looser.optimum() < truth;
        tally.add([
            ("size 0", wide.rows.iter().any(|row| row.size.iter().all(|&size| size == 0))),
            ("resources", wide.kinds[0].capacity.len() > 1),
            ("limits bind", binds(Wide { limits: vec![99; wide.limits.len()], ..wide.clone() })),
            ("items_per_bin binds", binds(Wide { items_per_bin: None, ..wide.clone() })),
            ("kerf binds", binds(Wide { kerf: 0, ..wide.clone() })),
            ("needs a table or a branch", certificate.contains("table") || certificate.contains("pivot")),
        ]);
    }
    tally.assert_each_at_least(100);
}

#[test]
fn optimum_agrees_with_brute_force_on_kinds_and_supplies() {
    let (mut choose, mut tally) = (chooser(12), Tally::default());
    for seed in 0..INSTANCES {
        let stock = if seed % 3 == 0 { Stock::Fixed } else { Stock::Kinds };
        let wide = Wide::draw(stock, most_items(seed), &mut choose);
        let (truth, certificate) = agree(&wide, seed);
        let ample = wide.kinds.iter().map(|kind| Kind { supply: None, ..kind.clone() }).collect();
        tally.add([
            ("fixed bins are too few", stock == Stock::Fixed && truth.is_none()),
            ("fixed bins just suffice", stock == Stock::Fixed && truth == wide.kinds[0].supply.map(|n| n as u128)),
            ("kinds are too few", stock == Stock::Kinds && truth.is_none()),
            ("a free kind", wide.kinds.iter().any(|kind| kind.cost == 0)),
            ("supply binds", seed < 4000 && truth.is_some() && Wide { kinds: ample, ..wide }.optimum() < truth),
            ("needs a branch", certificate.contains("pivot") || certificate.contains("split")),
        ]);
    }
    tally.assert_each_at_least(100);
}

/// Puts each item into a bin that takes it, nearly always. A new bin is of a kind that is in stock, nearly always.
fn careless(wide: &Wide, choose: &mut impl FnMut(usize) -> usize) -> Packing {
    let (items, mut bins, mut kinds) = (wide.items(), Vec::<Vec<usize>>::new(), Vec::new());
    for (item, &row) in items.iter().enumerate() {
        let slips = choose(40) == 0;
        let rows = |bin: usize| Vec::from_iter(bins[bin].iter().map(|&item| items[item]).chain([row]));
        let open = (0..bins.len()).find(|&bin| slips || wide.fits(&rows(bin), kinds[bin]));
        if let Some(bin) = open.filter(|_| choose(8) > 0) {
            bins[bin].push(item);
            continue;
        }
        let used = |kind| kinds.iter().filter(|&&other| other == kind).count();
        let serves = |&kind: &usize| wide.fits(&[row], kind) && wide.kinds[kind].supply.is_none_or(|n| used(kind) < n);
        let first = choose(wide.kinds.len());
        kinds.push((first..wide.kinds.len()).chain(0..first).find(serves).unwrap_or(first));
        bins.push(vec![item]);
    }
    Packing::new(bins).with_kinds(kinds)
}

#[test]
fn audit_agrees_with_brute_force() {
    let (mut choose, mut tally) = (chooser(13), Tally::default());
    for seed in 0..INSTANCES {
        let wide = Wide::draw(Stock::ALL[choose(4).min(2)], 7, &mut choose);
        let (json, packing) = (wide.to_json(), careless(&wide, &mut choose));
        let (cost, truth, is_strict) = (cost_of(&wide, &packing), wide.optimum(), choose(2) == 0);
        let dearest = wide.kinds.iter().map(|kind| kind.cost).max().unwrap();
        let expected = match cost.zip(truth) {
            None => Judgement::Infeasible,
            Some((cost, truth)) if cost == truth => Judgement::Optimal,
            Some((cost, truth)) if !is_strict && 10 * cost <= 11 * truth + 10 * dearest => Judgement::WithinBound,
            Some(_) => Judgement::OutsideBound,
        };
        let claim = if is_strict { Claim::optimal() } else { Claim::within("1/10".parse().unwrap()) };
        let audit = audit(&read(&json), &packing, &claim, &options(seed)).expect(&json);
        let evidence = || format!("seed {seed}: {json}\n{packing:?}\n{audit}");
        assert_eq!(audit.judgement(), expected, "{}", evidence());
        assert!(truth.is_none_or(|truth| audit.cost_bound() <= exact(&wide, truth)), "{}", evidence());
        if let Some(solution) = audit.solution() {
            let certified = cost_of(&wide, solution.packing());
            assert!(certified.is_some() && (certified < cost) == expected.is_refuted(), "{}", evidence());
        }
        tally.add([
            ("infeasible", expected == Judgement::Infeasible),
            ("optimal", expected == Judgement::Optimal),
            ("within", expected == Judgement::WithinBound),
            ("outside", expected == Judgement::OutsideBound && !is_strict),
        ]);
    }
    tally.assert_each_at_least(500);
}
