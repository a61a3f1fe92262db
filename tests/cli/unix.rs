//! Links, permissions, devices and descriptors.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::folder::{Folder, PLAIN, Run};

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

#[test]
fn an_output_keeps_its_owner_where_the_system_allows() {
    let folder = Folder::new();
    folder.write("c.json", "old");
    // Only root may do this; any other user's file must stay that user's.
    let _ = chown(folder.path("c.json"), Some(1234), Some(5678));
    let owner = || fs::metadata(folder.path("c.json")).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    folder.run("optimum plain.json -o c.json").exits(0);
    assert_eq!(owner(), before);
}

#[test]
fn a_descriptor_is_written_to_and_its_file_is_not_replaced() {
    let folder = Folder::new();
    let run = |script| Run::from(folder.script(script).output().unwrap());
    let certificate = folder.run("optimum plain.json -o -").out;
    run(r#"exec 3>>log; echo before >&3; "$0" optimum plain.json -o /dev/fd/3 && echo after >&3"#).exits(0);
    assert_eq!(folder.read("log"), format!("before\n{certificate}after\n"));
    assert_eq!(run(r#""$0" optimum plain.json -o /dev/fd/5 5>&1 >/dev/null"#).exits(0).out, certificate);
    run(r#""$0" optimum plain.json -o /dev/fd/3 3<log"#).exits(2).complains("cannot write");
    run(r#""$0" optimum plain.json -o /dev/fd/3 3>&-"#).exits(2).complains("cannot write");
    run(r#""$0" optimum plain.json -o /dev/fd/3 3>>plain.json"#).exits(2).complains("an input of this command");
}

#[test]
fn a_limit_on_file_size_is_an_error_that_leaves_no_file() {
    let folder = Folder::new();
    let mut script = folder.script(r#"ulimit -f 1; exec "$0" optimum plain.json --report r.html"#);
    Run::from(script.output().unwrap()).exits(2).complains("cannot write");
    assert_eq!(folder.files(), 3);
}
