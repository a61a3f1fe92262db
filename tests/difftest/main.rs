//! `difftest` catches wrong solvers. This program is the solvers too, so it has its own `main`.

mod solvers;

use std::fs;
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Trial};
use serde_json::{Value, json};
use tempfile::TempDir;

/// A flaw, the flags that expose it, the fault that must be reported, and the most items left.
const FLAWS: [(&str, &str, &str, u64); 13] = [
    ("ignores-groups", "--epsilon 1", "conflict", 2),
    ("floats", "--epsilon 1", "overfull", 3),
    ("drops-an-item", "--epsilon 1", "missing", 5),
    ("greedy", "--optimal", "outside-bound", 12),
    ("greedy", "--epsilon 1/100", "outside-bound", 12),
    ("crashes", "--seed 3", "crash", 3),
    ("chatters", "--seed 4", "garbage", 3),
    ("floods", "--seed 5", "garbage", 0),
    ("greedy", "--optimal --features none --families tight", "outside-bound", 8),
    ("stream-greedy", "--stream --optimal", "outside-bound", 12),
    ("stream-crashes", "--stream", "crash", 3),
    ("stream-chatters", "--stream", "garbage", 3),
    ("stream-floods", "--stream", "garbage", 0),
];

fn main() -> ExitCode {
    if let [_, flag, flaw] = &Vec::from_iter(std::env::args())[..]
        && flag == solvers::FLAG
    {
        return solvers::run(flaw);
    }
    let tests: &[(&str, fn())] = &[
        ("a_correct_solver_passes", a_correct_solver_passes),
        ("a_hang_is_caught_and_killed", a_hang_is_caught_and_killed),
        ("the_time_limit_is_no_finding", the_time_limit_is_no_finding),
        ("findings_repeat_and_are_kept", findings_repeat_and_are_kept),
        ("a_missing_solver_is_bad_usage", a_missing_solver_is_bad_usage),
        ("a_stream_has_one_process_that_may_leave", a_stream_has_one_process_that_may_leave),
        ("a_stream_that_hangs_is_restarted", a_stream_that_hangs_is_restarted),
        ("a_fault_that_needs_earlier_cases_is_marked", a_fault_that_needs_earlier_cases_is_marked),
        ("a_solver_gets_only_its_features", a_solver_gets_only_its_features),
        ("unknown_features_and_families_are_bad_usage", unknown_features_and_families_are_bad_usage),
        ("a_replay_has_a_row_for_each_item", a_replay_has_a_row_for_each_item),
        ("bins_may_list_sizes", bins_may_list_sizes),
        #[cfg(target_os = "linux")]
        ("output_may_be_reopened", output_may_be_reopened),
    ];
    let mut trials = Vec::from_iter(tests.iter().map(|&(name, test)| trial(name.into(), test)));
    trials.extend(FLAWS.map(|(flaw, flags, fault, most_items)| {
        let name = format!("catches_{flaw}_with_{flags}").replace(' ', "=");
        trial(name, move || is_caught_and_replayed(flaw, flags, fault, most_items))
    }));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(name: String, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

fn cliquepack(folder: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cliquepack"));
    command.current_dir(folder).arg("difftest");
    command
}

/// The exit code and the object of a run on one of the solvers.
fn difftest(folder: &TempDir, flags: &str, flaw: &str) -> (Option<i32>, Value) {
    let mut command = cliquepack(folder);
    command.args(flags.split(' ')).args(["--json", "--threads", "1", "--"]);
    command.arg(std::env::current_exe().unwrap()).args([solvers::FLAG, flaw]);
    let output = command.output().unwrap();
    (output.status.code(), serde_json::from_slice(&output.stdout).unwrap())
}

fn is_caught_and_replayed(flaw: &str, flags: &str, fault: &str, most_items: u64) {
    let folder = TempDir::new().unwrap();
    let (code, found) = difftest(&folder, flags, flaw);
    assert_eq!((code, found["fault"].as_str()), (Some(1), Some(fault)), "{found}");
    assert!(found["items"].as_u64().unwrap() <= most_items, "{found}");

    let (flags, _) = flags.split_once(" --families").unwrap_or((flags, ""));
    let replay = format!("{flags} --replay {}", found["instance"].as_str().unwrap());
    let (code, again) = difftest(&folder, &replay, flaw);
    assert_eq!((code, &again["reason"]), (Some(1), &found["reason"]));
    let correct = if flags.contains("--stream") { "stream-correct" } else { "correct" };
    assert_eq!(difftest(&folder, &replay, correct).0, Some(0));

    #[cfg(unix)]
    {
        let output = Command::new("sh").arg("difftest-1.json.sh").current_dir(&folder).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        assert!(!output.stdout.is_empty() && !output.stdout.contains(&0x1b), "{output:?}");
    }
}

fn a_correct_solver_passes() {
    let folder = TempDir::new().unwrap();
    let (code, found) = difftest(&folder, "--optimal", "correct");
    assert_eq!((code, found["passed"].as_u64()), (Some(0), Some(200)), "{found}");
    assert_eq!(difftest(&folder, "--epsilon 1 --cases 70", "greedy").0, Some(0));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

fn a_hang_is_caught_and_killed() {
    let folder = TempDir::new().unwrap();
    let (code, found) = difftest(&folder, "--timeout 0.5", "hangs");
    assert_eq!((code, found["fault"].as_str()), (Some(1), Some("hang")), "{found}");
    assert!(found["items"].as_u64().unwrap() <= 2, "{found}");

    #[cfg(unix)]
    {
        // A killed process takes a moment to let go of its lock.
        let lock = fs::File::open(folder.path().join("lock")).unwrap();
        let freed = (0..1000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            lock.try_lock().is_ok()
        });
        assert!(freed, "a child of the solver is still alive");
    }
}

fn the_time_limit_is_no_finding() {
    let folder = TempDir::new().unwrap();
    let (code, found) = difftest(&folder, "--time-limit 0.1 --timeout 100", "sleeps");
    assert_eq!((code, found["status"].as_str()), (Some(3), Some("undecided")));
}

fn findings_repeat_and_are_kept() {
    let folder = TempDir::new().unwrap();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    for _ in 0..2 {
        assert_eq!(difftest(&folder, "--optimal --seed 9", "greedy").0, Some(1));
    }
    assert_eq!(read("difftest-1.json"), read("difftest-2.json"));
    assert!(read("difftest-2.json.sh").contains("seed 9"));
}

fn a_missing_solver_is_bad_usage() {
    let folder = TempDir::new().unwrap();
    let output = cliquepack(&folder).args(["--", "./absent"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("./absent: cannot run"));
}

fn a_stream_has_one_process_that_may_leave() {
    let folder = TempDir::new().unwrap();
    let (code, found) = difftest(&folder, "--optimal --stream --max-items 12", "stream-correct");
    assert_eq!((code, found["passed"].as_u64()), (Some(0), Some(2000)), "{found}");
    assert_eq!(fs::read_to_string(folder.path().join("left.log")).unwrap(), "left\n");
}

fn a_stream_that_hangs_is_restarted() {
    let (code, found) = difftest(&TempDir::new().unwrap(), "--stream --timeout 0.5", "stream-hangs");
    assert_eq!((code, &found["fault"], &found["repeats"]), (Some(1), &json!("hang"), &json!(true)), "{found}");
    assert!(found["items"].as_u64().unwrap() <= 2, "{found}");
}

fn a_fault_that_needs_earlier_cases_is_marked() {
    let (code, found) = difftest(&TempDir::new().unwrap(), "--stream", "stream-tires");
    assert_eq!((code, &found["fault"], &found["repeats"]), (Some(1), &json!("missing"), &json!(false)), "{found}");
}

/// The instances that a correct solver is sent, a line each.
fn seen(folder: &TempDir, flags: &str) -> String {
    let (code, found) = difftest(folder, &format!("--optimal --stream {flags}"), "stream-takes-notes");
    assert_eq!(code, Some(0), "{found}");
    let log = folder.path().join("seen.log");
    let text = fs::read_to_string(&log).unwrap();
    fs::remove_file(log).unwrap();
    text
}

fn a_solver_gets_only_its_features() {
    const MARKS: [(&str, &str); 7] = [
        ("groups", "\"group\""),
        ("fractions", "."),
        ("resources", "\"cpu\""),
        ("limits", "\"limits\""),
        ("kinds", "\"bins\""),
        ("kerf", "\"kerf\""),
        ("items-per-bin", "\"items_per_bin\""),
    ];
    let folder = TempDir::new().unwrap();
    let marks = |flags: &str| {
        let text = seen(&folder, &format!("--cases 100 --max-items 10{flags}"));
        Vec::from_iter(MARKS.iter().filter(|mark| text.contains(mark.1)).map(|mark| mark.0)).join(",")
    };
    assert_eq!(marks(""), "groups,fractions");
    assert_eq!(marks(" --features none"), "");
    assert_eq!(marks(" --features limits"), "groups,limits");
    assert_eq!(marks(" --features all"), MARKS.map(|mark| mark.0).join(","));
    assert_eq!(marks(" --features all --families trap"), "groups");
    for feature in ["groups", "fractions", "resources", "kinds", "kerf", "items-per-bin"] {
        assert_eq!(marks(&format!(" --features {feature}")), feature);
    }
}

fn unknown_features_and_families_are_bad_usage() {
    for (flags, cause) in [
        ("--features colours", "there is no feature \"colours\"; choose from groups"),
        ("--families tihgt", "there is no family \"tihgt\"; choose from random"),
        ("--families trap --features none", "the family trap needs the features groups"),
    ] {
        let folder = TempDir::new().unwrap();
        let output = cliquepack(&folder).args(flags.split(' ')).args(["--", "./absent"]).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }
}

fn a_replay_has_a_row_for_each_item() {
    let folder = TempDir::new().unwrap();
    let sent = |instance: Value| {
        fs::write(folder.path().join("saved.json"), instance.to_string()).unwrap();
        serde_json::from_str::<Value>(&seen(&folder, "--replay saved.json")).unwrap()
    };
    let rows = json!([{"id": "db", "size": "500m", "count": 2, "group": "db"}, {"size": 9, "count": 0}, "1/3"]);
    let items = json!([
        {"id": "db (copy 1)", "size": 0.5, "group": "db"},
        {"id": "db (copy 2)", "size": 0.5, "group": "db"},
        {"id": "item 2", "size": "1/3"},
    ]);
    assert_eq!(sent(json!({"capacity": "1Ki", "items": rows})), json!({"capacity": 1024, "items": items}));
    let rows = json!([{"id": "a", "size": {"id": 1}}, {"id": "a", "size": {"gpu": "0.5"}}]);
    let items = json!([{"id": "i0", "size": {"gpu": 0, "id": 1}}, {"id": "i1", "size": {"gpu": 0.5, "id": 0}}]);
    let bins = json!([{"id": "7", "capacity": {"gpu": 1.5, "id": 2}, "cost": 2.5, "count": 3}]);
    assert_eq!(sent(json!({"bins": bins, "items": rows})), json!({"bins": bins, "items": items}));
}

fn bins_may_list_sizes() {
    let (folder, flags) = (TempDir::new().unwrap(), "--optimal --stream --features none --cases 200 --max-items 8");
    for flags in [flags, &format!("{flags} --packing-lists sizes")] {
        let (code, found) = difftest(&folder, flags, "stream-lists-sizes");
        assert_eq!(code, Some(0), "{found}");
    }
    let (code, found) = difftest(&folder, &format!("{flags} --packing-lists items"), "stream-lists-sizes");
    assert_eq!(code, Some(1), "{found}");
    assert!(found["replay"].as_str().unwrap().contains("--packing-lists items"), "{found}");
}

#[cfg(target_os = "linux")]
fn output_may_be_reopened() {
    let (code, found) = difftest(&TempDir::new().unwrap(), "--optimal --cases 10", "reopens-its-output");
    assert_eq!(code, Some(0), "{found}");
}
