//! The time of `optimum`, checking included, on seeded instances of 20 items.
//!
//! `cargo bench --bench small [-- ROWS.csv]`

use std::error::Error;
use std::fs::File;
use std::io::{self, Write};
use std::time::Instant;

use cliquepack::{Instance, Item, Options};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const ITEMS: usize = 20;
const CAPACITY: u64 = 1000;
const INSTANCES: u64 = 1000;

/// The least and the largest size, for each kind of instance.
const SIZES: [(u64, u64); 3] = [(1, 1000), (100, 700), (250, 500)];

/// The numbers of groups that items are drawn into; 0 is for none.
const GROUPS: [u32; 2] = [0, 6];

fn items(seed: u64, sizes: (u64, u64), groups: u32) -> Vec<Item> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let item = |_| {
        let item = Item::new(rng.random_range(sizes.0..=sizes.1));
        match groups {
            0 => item,
            _ => item.group(rng.random_range(0..groups).to_string()),
        }
    };
    (0..ITEMS).map(item).collect()
}

fn print_row(sizes: &str, groups: &str, micros: &mut [f64]) {
    micros.sort_by(f64::total_cmp);
    let [median, high, longest] = [50, 99, 100].map(|rank| micros[(micros.len() - 1) * rank / 100]);
    let count = micros.len();
    println!("| {sizes} | {groups} | {count} | {median:.0} | {high:.0} | {longest:.0} |");
}

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, paths): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|a| a == "--bench");
    // `cargo test --all-targets` runs this too, without the flag.
    if flags.is_empty() {
        return Ok(());
    }
    let mut rows: Box<dyn Write> = match paths.first() {
        Some(path) => Box::new(File::create(path)?),
        None => Box::new(io::sink()),
    };
    writeln!(rows, "least,largest,groups,seed,bins,microseconds,building,instance")?;
    println!("| Sizes, of {CAPACITY} | Groups | Instances | Median µs | 99% µs | Longest µs |");
    println!("|---|---|---|---|---|---|");
    let mut all = Vec::new();
    for (least, largest) in SIZES {
        for groups in GROUPS {
            let mut times = Vec::new();
            for seed in 0..INSTANCES {
                let items = items(seed, (least, largest), groups);
                let start = Instant::now();
                let instance = Instance::new(CAPACITY, items)?;
                let (building, start) = (start.elapsed().as_secs_f64() * 1e6, Instant::now());
                let solution = cliquepack::optimum(&instance, &Options::new())?;
                let micros = start.elapsed().as_secs_f64() * 1e6;
                let bins = solution.bins();
                if bins != solution.lower_bound() {
                    return Err(format!("not proven optimal: {}", instance.to_json()).into());
                }
                let cell = instance.to_json().replace('\n', "").replace('"', "\"\"");
                writeln!(rows, "{least},{largest},{groups},{seed},{bins},{micros:.1},{building:.1},\"{cell}\"")?;
                times.push(micros);
            }
            print_row(&format!("{least} to {largest}"), &groups.to_string(), &mut times);
            all.extend(times);
        }
    }
    print_row("all", "", &mut all);
    Ok(())
}
