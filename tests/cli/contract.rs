//! Each command's main job, its flags and its exit codes.

use crate::folder::{Folder, assert_snapshot};

#[test]
fn solve_writes_a_certificate_with_a_record_that_check_accepts() {
    let folder = Folder::new();
    let solved = folder.run("solve services.csv --capacity 1 -o c.json --json").exits(0).object();
    assert_eq!(solved["lower_bound"], 3);
    assert!(solved["scheme_bins"].as_u64() >= solved["bins"].as_u64());
    assert!(solved["search_seconds"].is_f64() && solved["check_seconds"].is_f64());
    let checked = folder.run("check services.csv c.json --capacity 1 --epsilon 0.01 --json").exits(0).object();
    assert_eq!((&checked["bins"], &checked["record"]), (&solved["bins"], &true.into()));
}

#[test]
fn solve_takes_each_source_of_guesses() {
    let folder = Folder::new();
    folder.write("guess.json", "[[0, 2, 3], [1, 4, 5]]");
    for guess in ["lp", "exhaustive", "guess.json"] {
        let run = folder.run(&format!("solve plain.json --delta 1/3 --guess {guess} -o -")).exits(0);
        let certificate: serde_json::Value = serde_json::from_str(&run.out).unwrap();
        assert_eq!(certificate["scheme"]["delta"], "1/3");
    }
    folder
        .run("solve plain.json --guess absent.json")
        .exits(2)
        .complains("absent.json: --guess takes lp, exhaustive or a");
}

#[test]
fn explain_adds_to_the_summary() {
    let folder = Folder::new();
    let brief = folder.run("solve plain.json --delta 1/3").exits(0).out;
    let long = folder.run("solve plain.json --delta 1/3 --explain").exits(0).out;
    assert!(long.lines().count() > brief.lines().count() + 5, "{long}");
    assert!(folder.run("solve plain.json --explain --json").object()["explanation"].is_string());
}

#[test]
fn optimum_proves_what_check_then_demands() {
    let folder = Folder::new();
    assert_eq!(folder.run("optimum plain.json -o c.json --json").exits(0).verdict(), "optimal 2 2");
    assert_eq!(folder.run("check plain.json c.json --optimal --json").exits(0).verdict(), "optimal 2 2");
    assert_snapshot("check_accepts", &folder.run("check plain.json c.json").out);
}

#[test]
fn an_empty_instance_needs_no_bins() {
    let folder = Folder::new();
    folder.write("empty.json", r#"{"capacity": 1, "items": []}"#);
    folder.write("none.json", "[]");
    for command in ["solve empty.json", "optimum empty.json", "audit empty.json none.json"] {
        assert_eq!(folder.run(&format!("{command} --json")).exits(0).verdict(), "optimal 0 0");
    }
}

#[test]
fn the_time_limit_gives_exit_3_and_a_true_certificate() {
    let folder = Folder::new();
    let run = folder.run("optimum plain.json --time-limit 0 -o c.json --json");
    assert_eq!(run.exits(3).verdict(), "undecided 3 2");
    folder.run("check plain.json c.json").exits(0);
    folder.run("check plain.json c.json --optimal").exits(1);
    folder.run("optimum plain.json --time-limit inf").exits(0);
}

#[test]
fn the_same_seed_gives_the_same_certificate() {
    let folder = Folder::new();
    for command in ["solve", "optimum"] {
        let certificate = || folder.run(&format!("{command} services.csv --capacity 1 --seed 5 -o -")).exits(0).out;
        assert_eq!(certificate(), certificate());
    }
}

#[test]
fn a_rejection_is_exit_1_and_names_its_rule() {
    let folder = Folder::new();
    let certificate = |packing, bound| {
        format!(
            r#"{{"format": "cliquepack-certificate", "version": 1, "epsilon": "0", "packing": {packing},
                "lower_bound": {{"bins": {bound}, "proof": {{"rule": "total-size"}}}}}}"#
        )
    };
    let mut messages = String::new();
    for (content, flags) in [
        (certificate("[[0, 1, 2], [3, 4, 5]]", 2), ""),
        (certificate("[[0, 2, 3], [1, 4]]", 2), ""),
        (certificate("[[0, 1], [2, 3, 4], [5]]", 3), ""),
        (certificate("[[0, 1], [2, 3, 4], [5]]", 2), " --optimal"),
        (certificate("[[0], [1], [2, 3, 4], [5]]", 2), ""),
        (certificate("[[0, 2, 3], [1, 4, 5]]", 2)[..70].to_owned(), ""),
    ] {
        folder.write("c.json", content);
        let run = folder.run(&format!("check plain.json c.json --json{flags}")).exits(1);
        assert_eq!(run.verdict(), "rejected null null");
        messages += &run.err;
    }
    assert_snapshot("check_rejects", &messages);
}

#[test]
fn a_bad_instance_is_exit_2_with_its_file_line_and_cause() {
    let (folder, mut messages) = (Folder::new(), String::new());
    for (name, content, flags) in [
        ("large.csv", "id,size\na,1\nb,11\n", " --capacity 10"),
        ("negative.csv", "id,size\na,-1\n", " --capacity 10"),
        ("word.csv", "id,size\na,1\nb,big\n", " --capacity 10"),
        ("bare.csv", "id,size\na,1\n", ""),
        ("cut.json", "{\"capacity\": 7,\n \"items\": [3, 3", ""),
    ] {
        folder.write(name, content);
        let run = folder.run(&format!("solve {name} -o c.json{flags}")).exits(2);
        assert!(run.out.is_empty() && !folder.path("c.json").exists());
        folder.run(&format!("check {name} plain.json{flags}")).exits(2).complains(&run.err);
        messages += &run.err;
    }
    assert_snapshot("bad_instances", &messages);
    assert_eq!(folder.run("optimum cut.json --json").exits(2).verdict(), "error null null");
}

#[test]
fn bad_usage_is_exit_2_and_names_the_flag() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("solve plain.json --epsilon -1", "--epsilon"),
        ("audit plain.json p.json --epsilon 1%", "such as 1/100"),
        ("solve plain.json --delta 1/2", "--delta"),
        ("solve plain.json --time-limit -1", "--time-limit"),
        ("solve plain.json --time-limit nan", "--time-limit"),
        ("solve plain.json --format xml", "--format"),
        ("solve plain.json --delimiter ab", "--delimiter"),
        ("check plain.json c.json --optimal --epsilon 1", "--optimal"),
        ("check - -", "only one input"),
        ("check plain.json absent.json", "absent.json: cannot read"),
        ("optimum .", ".: cannot read"),
        ("difftest", "COMMAND"),
    ] {
        folder.run(arguments).exits(2).complains(cause);
    }
}

#[test]
fn each_reading_flag_reaches_the_reader() {
    let folder = Folder::new();
    folder.write("odd.txt", b"a|b|c|d\n\xe8aj|1,500|t|2\n");
    let flags = "--format csv --encoding windows-1250 --delimiter | --decimal , --capacity 2 \
                 --id-column a --size-column b --group-column c --count-column d";
    assert_snapshot("convert", &folder.run(&format!("convert odd.txt {flags}")).exits(0).out);
    folder.write("two.txt", "2\n one\n 10 1 1\n4\n two\n 10 2 2\n6\n6\n");
    assert_eq!(folder.run("optimum two.txt --instance two --json").verdict(), "optimal 2 2");
}

#[test]
fn any_one_input_may_be_standard_input() {
    let folder = Folder::new();
    folder.feed("services.csv", "convert - --capacity 1 -o services.json").exits(0);
    folder.feed("services.json", "optimum - -o c.json").exits(0);
    folder.feed("c.json", "check services.csv - --capacity 1 --optimal").exits(0);
    folder.feed("c.json", "audit services.json - --optimal").exits(0);
    folder.feed("services.csv", "optimum -").exits(2).complains("standard input: ");
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    let folder = Folder::new();
    for command in ["solve", "optimum", "audit", "check", "convert", "difftest", "completions"] {
        let help = folder.run(&format!("{command} --help")).exits(0).out;
        assert!(help.contains(&format!("\n  cliquepack {command} ")), "{help}");
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(folder.run(&format!("completions {shell}")).exits(0).out.contains("claimed-optimum"));
    }
}
