//! Links, permissions, devices and signals.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::folder::{Folder, PLAIN};

#[test]
fn an_input_is_known_under_any_name() {
    let folder = Folder::new();
    symlink("plain.json", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("plain.json"), folder.path("hard")).unwrap();
    for arguments in ["optimum plain.json -o soft", "optimum soft -o hard", "optimum - -o plain.json"] {
        folder.feed("plain.json", arguments).exits(2).complains("an input of this command");
    }
    assert_eq!(folder.read("plain.json"), PLAIN);
}

#[test]
fn an_output_goes_through_a_link_even_to_a_new_file() {
    let folder = Folder::new();
    symlink("target.json", folder.path("link")).unwrap();
    folder.run("optimum plain.json -o link --report target.json").exits(2);
    for instance in ["plain.json", "halves.json"] {
        folder.run(&format!("optimum {instance} -o link")).exits(0);
        folder.run(&format!("check {instance} target.json")).exits(0);
        assert!(folder.path("link").is_symlink());
    }
}

#[test]
fn an_output_keeps_its_permissions_or_gets_the_usual_ones() {
    let folder = Folder::new();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    folder.run("optimum plain.json -o c.json").exits(0);
    assert_eq!(mode("c.json"), mode("plain.json"));
    fs::set_permissions(folder.path("c.json"), Permissions::from_mode(0o640)).unwrap();
    folder.run("optimum plain.json -o c.json").exits(0);
    assert_eq!(mode("c.json"), 0o640);
}

#[test]
fn devices_are_written_in_place() {
    let folder = Folder::new();
    folder.run("optimum plain.json -o /dev/null --report /dev/null --json").exits(0).object();
    let piped = folder.run("optimum plain.json -o /dev/stdout").exits(0).out;
    assert_eq!(piped, folder.run("optimum plain.json -o -").out);

    folder.write("log", "before\n");
    let log = File::options().append(true).open(folder.path("log")).unwrap();
    folder.command("optimum plain.json -o /dev/stdout").stdout(log).output().unwrap();
    assert_eq!(folder.read("log"), format!("before\n{piped}"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_replaces_no_file() {
    let folder = Folder::new();
    folder.write("c.json", "old");
    folder.run("optimum plain.json -o c.json --report /dev/full").exits(2).complains("cannot write");
    assert_eq!((folder.read("c.json").as_str(), folder.files()), ("old", 4));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_gives_exit_3_and_a_true_certificate() {
    use rand::{Rng, SeedableRng};
    use rustix::process::{Pid, Signal, kill_process};

    // Exact triples with sizes of 15 digits: no search finds them all soon.
    let mut random = rand_pcg::Pcg64::seed_from_u64(0);
    let tenth = 100_000_000_000_000_u64;
    let triple = |_| {
        let [a, b] = [(); 2].map(|()| random.random_range(3 * tenth..7 * tenth / 2));
        [a, b, 10 * tenth - a - b - 1]
    };
    let sizes = Vec::from_iter((0..20_000).flat_map(triple));
    let folder = Folder::new();
    folder.write("hard.json", format!(r#"{{"capacity": {}, "items": {sizes:?}}}"#, 10 * tenth));

    let mut command = folder.command("optimum hard.json --time-limit inf --threads 1 -o c.json");
    let mut child = command.stdout(std::process::Stdio::null()).spawn().unwrap();
    let catches_ctrl_c = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    let ready = (0..6000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        catches_ctrl_c()
    });
    kill_process(Pid::from_child(&child), if ready { Signal::INT } else { Signal::KILL }).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    folder.run("check hard.json c.json").exits(0);
}
