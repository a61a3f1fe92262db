//! A signal ends the search with its best result, and no ending leaves a file or a process.

use std::fs;
use std::process::{Child, Stdio};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rustix::process::{Pid, Signal, kill_process};

use crate::folder::Folder;

/// Polls for a minute at most.
fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    })
}

/// Whether a mask in the status of a process, such as `SigCgt`, has the signal.
fn has(child: &Child, mask: &str, signal: Signal) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix(mask)?.strip_prefix(':')).unwrap();
    u64::from_str_radix(mask.trim(), 16).unwrap() >> (signal.as_raw() - 1) & 1 == 1
}

/// Starts a script that ends in `exec`, and waits until the command handles signals.
fn start(folder: &Folder, script: &str) -> Child {
    let child = folder.script(script).stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    assert!(eventually(|| has(&child, "SigCgt", Signal::XFSZ)));
    child
}

/// The exit code after a signal. One that this test's own caller ignores is replaced by SIGTERM.
fn end(mut child: Child, signal: Signal) -> Option<i32> {
    let _open = child.stdin.take();
    let signal = if has(&child, "SigIgn", signal) { Signal::TERM } else { signal };
    kill_process(Pid::from_child(&child), signal).unwrap();
    child.wait().unwrap().code()
}

/// Exact triples with sizes of 15 digits: no search finds them all soon.
fn with_hard_instance() -> Folder {
    let mut random = rand_pcg::Pcg64::seed_from_u64(0);
    let tenth = 100_000_000_000_000_u64;
    let triple = |_| {
        let [a, b] = [(); 2].map(|()| random.random_range(3 * tenth..7 * tenth / 2));
        [a, b, 10 * tenth - a - b - 1]
    };
    let sizes = Vec::from_iter((0..1000).flat_map(triple));
    let folder = Folder::new();
    folder.write("hard.json", format!(r#"{{"capacity": {}, "items": {sizes:?}}}"#, 10 * tenth));
    folder
}

const SEARCH: &str = r#"exec "$0" optimum hard.json --time-limit inf --threads 1 -o c.json"#;

#[test]
fn each_signal_gives_exit_3_and_a_true_certificate() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        let folder = with_hard_instance();
        assert_eq!(end(start(&folder, SEARCH), signal), Some(3), "{signal:?}");
        folder.run("check hard.json c.json").exits(0);
        assert_eq!(folder.files(), 5);
    }
}

#[test]
fn a_signal_that_the_caller_ignores_stays_ignored() {
    let folder = with_hard_instance();
    let child = start(&folder, &format!("trap '' HUP INT; {SEARCH}"));
    let ignored = [Signal::HUP, Signal::INT].map(|signal| has(&child, "SigIgn", signal));
    assert_eq!((end(child, Signal::TERM), ignored), (Some(3), [true; 2]));
}

#[test]
fn a_signal_ends_the_wait_for_input() {
    let folder = Folder::new();
    for command in ["optimum", "convert"] {
        assert_eq!(end(start(&folder, &format!(r#"exec "$0" {command} - -o c.json"#)), Signal::TERM), None);
        assert_eq!(folder.files(), 3);
    }
}

#[test]
fn a_kill_between_two_outputs_leaves_no_file() {
    let folder = Folder::new();
    // The table is more than the pipe holds, so the command waits there with its certificate in a draft.
    folder.write("many.json", r#"{"capacity": 9, "items": [{"size": 1, "count": 30000}]}"#);
    let mut command = folder.command("optimum many.json -o c.json --assignment -");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    assert_eq!((end(child, Signal::KILL), folder.files()), (None, 4));
}

/// Starts `difftest` on a solver that leaves a grandchild, and returns it with that grandchild's folder in `/proc`.
fn hunt(folder: &Folder, launcher: &str) -> (Child, String) {
    folder.write("solver", format!("({launcher} sh -c 'echo $$ > pid; exec sleep 100' &); sleep 100"));
    let child = start(folder, r#"exec "$0" difftest --timeout 100 -- sh solver"#);
    assert!(eventually(|| fs::read_to_string(folder.path("pid")).is_ok_and(|pid| pid.ends_with('\n'))));
    (child, format!("/proc/{}", folder.read("pid").trim()))
}

#[test]
fn a_grandchild_in_a_session_of_its_own_ends_with_difftest() {
    let folder = Folder::new();
    let (child, grandchild) = hunt(&folder, "setsid");
    assert_eq!(end(child, Signal::TERM), Some(3));
    assert!(!fs::exists(grandchild).unwrap());
}

#[test]
fn a_grandchild_ends_even_if_difftest_is_killed() {
    let folder = Folder::new();
    let (child, grandchild) = hunt(&folder, "");
    assert_eq!(end(child, Signal::KILL), None);
    // A dead process that nobody has waited for has no command line.
    assert!(eventually(|| fs::read(format!("{grandchild}/cmdline")).unwrap_or_default().is_empty()));
}

#[test]
fn a_child_that_the_caller_left_is_spared() {
    let folder = Folder::new();
    let script = r#"mkfifo gate; cat gate > copy 2>&1 & exec "$0" difftest --cases 1 -o /dev/null -- false > log 2>&1"#;
    assert_eq!(folder.script(script).status().unwrap().code(), Some(1));
    let mut gate = fs::File::options().read(true).write(true).open(folder.path("gate")).unwrap();
    std::io::Write::write_all(&mut gate, b"alive").unwrap();
    assert!(eventually(|| folder.read("copy") == "alive"));
}
