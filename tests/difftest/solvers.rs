//! Small solvers for `difftest` to judge: first-fit decreasing, each time with another flaw.

use std::fs::File;
use std::io::Write;
use std::process::{Command, ExitCode};
use std::time::Duration;

use cliquepack::{Instance, Options, ReadOptions};
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// The first argument that makes this test program a solver. The flaw's name follows.
pub const FLAG: &str = "--be-a-solver";

/// Long enough to be a hang, and short enough to clean up after a test that fails.
const AGES: Duration = Duration::from_secs(120);

/// Answers an instance, or each line if the flaw's name starts with `stream-`.
pub fn run(flaw: &str) -> ExitCode {
    if flaw == "sleeps" {
        std::thread::sleep(AGES);
    }
    let Some(flaw) = flaw.strip_prefix("stream-") else {
        return answer(&std::io::read_to_string(std::io::stdin()).unwrap(), flaw);
    };
    for (number, line) in std::io::stdin().lines().enumerate() {
        let flaw = match (flaw, number) {
            ("tires", ..20) => "correct",
            ("tires", _) => "drops-an-item",
            _ => flaw,
        };
        let code = answer(&line.unwrap(), flaw);
        if code != ExitCode::SUCCESS {
            return code;
        }
    }
    note("left.log", "left\n");
    ExitCode::SUCCESS
}

fn note(file: &str, text: &str) {
    File::options().create(true).append(true).open(file).unwrap().write_all(text.as_bytes()).unwrap();
}

/// Prints a packing, or goes wrong as the flaw says.
fn answer(json: &str, flaw: &str) -> ExitCode {
    let instance = Instance::read(json.as_bytes(), &ReadOptions::new()).unwrap();
    if flaw == "lists-sizes" {
        let solution = cliquepack::optimum(&instance, &Options::new().threads(1)).unwrap();
        let size = |&item: &usize| instance.size(item).unwrap().to_string().parse::<u128>().unwrap();
        let bins = solution.packing().bins().iter().map(|bin| Vec::from_iter(bin.iter().map(size)));
        println!("{:?}", Vec::from_iter(bins));
        return ExitCode::SUCCESS;
    }
    if matches!(flaw, "correct" | "takes-notes" | "reopens-its-output") {
        let solution = cliquepack::optimum(&instance, &Options::new().threads(1)).unwrap();
        let bins = solution.packing().bins().iter().enumerate();
        let bin = |(bin, items)| match instance.kind_id(solution.packing().kind(bin)) {
            Some(kind) => serde_json::json!({"kind": kind, "items": items}),
            None => serde_json::json!(items),
        };
        let text = serde_json::Value::from_iter(bins.map(bin)).to_string();
        match flaw {
            "reopens-its-output" => {
                print!("[");
                std::io::stdout().flush().unwrap();
                std::fs::write("/dev/stdout", &text[1..]).unwrap();
                return ExitCode::SUCCESS;
            }
            "takes-notes" => note("seen.log", &(json.replace('\n', "") + "\n")),
            _ => {}
        }
        println!("{text}");
        return ExitCode::SUCCESS;
    }
    let mut bins = first_fit_decreasing(&instance, flaw);
    match (flaw, instance.len()) {
        ("drops-an-item", 5..) => bins[0].truncate(1),
        ("hangs", 2..) => return wait_for_a_child(),
        ("crashes", 3..) => {
            eprintln!("out of \x1b[31mluck");
            return ExitCode::from(7);
        }
        ("chatters", 3..) => println!("Solving..."),
        ("floods", _) => while std::io::stdout().write_all(&[b' '; 1 << 16]).is_ok() {},
        _ => {}
    }
    println!("{bins:?}");
    ExitCode::SUCCESS
}

/// The child shares a lock on a file, which is free again only when all such processes are dead.
fn wait_for_a_child() -> ExitCode {
    let lock = File::create("lock").unwrap();
    lock.lock_shared().unwrap();
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args([FLAG, "sleeps"]).stdin(lock).status().unwrap();
    ExitCode::FAILURE
}

fn first_fit_decreasing(instance: &Instance, flaw: &str) -> Vec<Vec<usize>> {
    let exact = |size: cliquepack::Size| size.to_string().parse::<BigRational>().unwrap();
    let sizes: Vec<_> = (0..instance.len()).map(|item| exact(instance.size(item).unwrap())).collect();
    let capacity = exact(instance.capacity());
    let fits = |bin: &[usize], item: usize| {
        let group = instance.group(item).filter(|_| flaw != "ignores-groups");
        let load = bin.iter().chain([&item]).map(|&item| &sizes[item]);
        let has_room = if flaw == "floats" {
            load.map(|size| size.to_f64()).sum::<Option<f64>>() <= capacity.to_f64()
        } else {
            load.sum::<BigRational>() <= capacity
        };
        has_room && (group.is_none() || bin.iter().all(|&other| instance.group(other) != group))
    };
    let mut order = Vec::from_iter(0..instance.len());
    order.sort_by(|&a, &b| sizes[b].cmp(&sizes[a]));
    let mut bins: Vec<Vec<usize>> = Vec::new();
    for item in order {
        match bins.iter_mut().find(|bin| fits(bin, item)) {
            Some(bin) => bin.push(item),
            None => bins.push(vec![item]),
        }
    }
    bins
}
