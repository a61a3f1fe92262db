//! Small solvers for `difftest` to judge: first-fit decreasing, each time with another flaw.

use std::io::{Read, Write};
use std::process::{Command, ExitCode};
use std::time::Duration;

use cliquepack::{Instance, Options, ReadOptions};
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// The first argument that makes this test program a solver. The flaw's name follows.
pub const FLAG: &str = "--be-a-solver";

/// Long enough to be a hang, and short enough to clean up after a test that fails.
const AGES: Duration = Duration::from_secs(120);

/// Reads an instance and prints a packing, or goes wrong as the flaw says.
pub fn run(flaw: &str) -> ExitCode {
    if flaw == "sleeps" {
        std::thread::sleep(AGES);
    }
    let mut json = Vec::new();
    std::io::stdin().read_to_end(&mut json).unwrap();
    let instance = Instance::read(&json, &ReadOptions::new()).unwrap();
    let mut bins = first_fit_decreasing(&instance, flaw);
    match (flaw, instance.len()) {
        ("correct", _) => {
            let solution = cliquepack::optimum(&instance, &Options::new().threads(1));
            bins = solution.unwrap().packing().bins().to_vec();
        }
        ("drops-an-item", 5..) => bins[0].truncate(1),
        ("hangs", 2..) => return wait_for_a_child(),
        ("crashes", 3..) => {
            eprintln!("out of \x1b[31mluck");
            return ExitCode::from(7);
        }
        ("chatters", 3..) => print!("Solving..."),
        ("floods", _) => while std::io::stdout().write_all(&[b' '; 1 << 16]).is_ok() {},
        _ => {}
    }
    println!("{bins:?}");
    ExitCode::SUCCESS
}

/// The child shares a lock on a file, which is free again only when all such processes are dead.
fn wait_for_a_child() -> ExitCode {
    let lock = std::fs::File::create("lock").unwrap();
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
