//! `audit` with resources, limits, kinds and costs.

use cliquepack::{Audit, Claim, Judgement, Packing, ViolationKind, audit};

use crate::{one_thread, read, size};

/// The least cost is 0.8: two large bins and a small one.
const PRICED: &str = r#"{"bins": [{"id": "large", "capacity": 10, "cost": 0.3, "count": 3}, {"capacity": 6, "cost": 0.2}],
                         "items": [6, 6, 4, 4, 6]}"#;

fn audited(json: &str, bins: &[(usize, &[usize])], claim: &Claim) -> Audit {
    let packing = Packing::new(bins.iter().map(|bin| bin.1.to_vec()).collect());
    audit(&read(json), &packing.with_kinds(bins.iter().map(|bin| bin.0).collect()), claim, &one_thread()).unwrap()
}

fn faults(audit: &Audit) -> Vec<String> {
    assert_eq!(audit.judgement(), Judgement::Infeasible);
    audit.violations().iter().map(|violation| format!("{}: {violation}", violation.kind())).collect()
}

#[test]
fn each_resource_and_limit_is_a_violation_of_its_own() {
    let json = r#"{"capacity": {"cpu": 2, "memory": "4Gi"}, "limits": {"web": 2}, "items_per_bin": 2,
                   "items": [{"id": "w", "size": {"cpu": "700m", "memory": "2Gi"}, "count": 3, "group": "web"}]}"#;
    let all = "w (copy 1), w (copy 2), w (copy 3)";
    let expected = [
        format!(r#"overfull: bin 0 holds 2.1 of "cpu", which is 0.1 over the capacity of 2: {all}"#),
        format!(r#"overfull: bin 0 holds 6Gi of "memory", which is 2Gi over the capacity of 4Gi: {all}"#),
        format!("overfull: bin 0 holds 3 items, which is 1 over the limit of 2: {all}"),
        format!(r#"conflict: bin 0 holds 3 items of group "web", whose limit is 2: {all}"#),
    ];
    assert_eq!(faults(&audited(json, &[(0, &[0, 1, 2])], &Claim::default())), expected);
    assert_eq!(audited(json, &[(0, &[0, 2]), (0, &[1])], &Claim::optimal()).judgement(), Judgement::Optimal);
}

#[test]
fn a_kerf_counts_between_items_only() {
    let json = r#"{"capacity": 11, "kerf": 1, "items": [5, 5, 5.5]}"#;
    assert_eq!(audited(json, &[(0, &[0, 1]), (0, &[2])], &Claim::optimal()).judgement(), Judgement::Optimal);
    let expected = "overfull: bin 0 holds 11.5 with its kerfs, which is 0.5 over the capacity of 11: item 0, item 2";
    assert_eq!(faults(&audited(json, &[(0, &[0, 2]), (0, &[1])], &Claim::optimal())), [expected]);
}

#[test]
fn a_bin_is_held_to_its_kind_and_a_kind_to_its_supply() {
    let faults = |bins: &[_]| faults(&audited(PRICED, bins, &Claim::default()));
    assert_eq!(
        faults(&[(1, &[0, 2]), (0, &[1, 3]), (2, &[4])]),
        [
            "overfull: bin 0 holds 10, which is 4 over the capacity of 6: item 0, item 2",
            "unknown: bin 2 is of kind 2, which is not in the instance"
        ]
    );
    assert_eq!(
        faults(&[(0, &[0]), (0, &[]), (0, &[1]), (0, &[2, 3]), (0, &[4])]),
        [r#"supply: the number of bins of the kind "large" is 4, but the supply is 3"#]
    );
}

#[test]
fn the_cost_is_compared_with_the_bound() {
    let best: &[(_, &[_])] = &[(0, &[0, 2]), (0, &[1, 3]), (1, &[4]), (0, &[])];
    let dearer: &[(_, &[_])] = &[(0, &[0, 2]), (0, &[1, 3]), (0, &[4])];
    let dearest: &[(_, &[_])] = &[(0, &[0]), (0, &[1]), (1, &[2]), (1, &[3]), (1, &[4])];
    let cases = [
        (best, Claim::optimal().least_cost(size("0.8")), Judgement::Optimal, "0.8"),
        (best, Claim::optimal().least_cost(size("0.75")), Judgement::WrongOptimum, "0.8"),
        (best, Claim::optimal().least_cost(size("0.85")), Judgement::WrongOptimum, "0.8"),
        (dearer, Claim::optimal(), Judgement::OutsideBound, "0.9"),
        (dearer, Claim::default(), Judgement::WithinBound, "0.9"),
        (dearest, Claim::default(), Judgement::OutsideBound, "1.2"),
    ];
    for (bins, claim, judgement, cost) in cases {
        let audit = audited(PRICED, bins, &claim);
        assert_eq!((audit.judgement(), audit.cost(), audit.best_cost()), (judgement, size(cost), Some(size("0.8"))));
        let certified = if judgement.is_refuted() { size("0.8") } else { size(cost) };
        assert_eq!(audit.solution().unwrap().cost(), certified, "{audit}");
    }
}

#[test]
fn huge_rows_are_audited_as_rows() {
    let json = r#"{"capacity": 10, "items": [{"id": "a", "size": 5, "count": "1e15"}, {"size": 6, "count": 3}]}"#;
    let few = audited(json, &[(0, &[0, 1])], &Claim::default());
    let missing = [
        "missing: a has a count of 1000000000000000, but the bins hold 2",
        "missing: row 1 has a count of 3, but the bins hold 0",
    ];
    assert_eq!(faults(&few), missing);

    let certificate = r#"{"format": "cliquepack-certificate", "version": 2, "packing": [
        {"kind": 0, "times": 4, "items": [[1, 1]]}, {"kind": 0, "times": 250000000000000, "items": [[0, 4]]}]}"#;
    let instance = read(json);
    let packing = Packing::read(certificate.as_bytes(), &instance).unwrap();
    let audit = audit(&instance, &packing, &Claim::default(), &one_thread()).unwrap();
    assert_eq!(
        faults(&audit),
        [
            "overfull: each of the 250000000000000 bins from bin 4 holds 20, which is 10 over the capacity of 10: 4 × a",
            "repeated: row 1 has a count of 3, but the bins hold 4"
        ]
    );
    assert_eq!((audit.violations()[0].kind(), audit.violations()[0].bins()), (ViolationKind::Overfull, &[4][..]));
}
