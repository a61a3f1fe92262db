//! `difftest` catches wrong solvers. This program is the solvers too, so it has its own `main`.

mod solvers;

use std::fs;
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Trial};
use serde_json::Value;
use tempfile::TempDir;

/// A flaw, the flags that expose it, the fault that must be reported, and the most items left.
const FLAWS: [(&str, &str, &str, u64); 8] = [
    ("ignores-groups", "--epsilon 1", "conflict", 2),
    ("floats", "--epsilon 1", "overfull", 3),
    ("drops-an-item", "--epsilon 1", "missing", 5),
    ("greedy", "--optimal", "outside-bound", 12),
    ("greedy", "--epsilon 1/100", "outside-bound", 12),
    ("crashes", "--seed 3", "crash", 3),
    ("chatters", "--seed 4", "garbage", 3),
    ("floods", "--seed 5", "garbage", 0),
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

    let replay = format!("{flags} --replay {}", found["instance"].as_str().unwrap());
    let (code, again) = difftest(&folder, &replay, flaw);
    assert_eq!((code, &again["reason"]), (Some(1), &found["reason"]));
    assert_eq!(difftest(&folder, &replay, "correct").0, Some(0));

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
