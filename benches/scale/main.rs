//! `cliquepack solve` on large generated inputs, beside reading the file and first-fit decreasing.
//!
//! `cargo bench --bench scale -- --help`

mod families;
mod measurement;

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::{Parser, Subcommand};
use cliquepack::{Epsilon, Instance, ReadOptions};

use families::{CAPACITY, Family};
use measurement::{Case, Measurement, Method, measure};

const MAIN_FAMILIES: [Family; 4] = [Family::Triplets, Family::Mixed, Family::Trap, Family::Uniform];

/// Measures `cliquepack solve` on generated inputs. Without --items, it runs the standard cases.
#[derive(Parser)]
struct Arguments {
    /// The numbers of items
    #[arg(long, value_delimiter = ',')]
    items: Vec<usize>,
    /// The families
    #[arg(long, value_delimiter = ',', requires = "items", default_values_t = MAIN_FAMILIES)]
    families: Vec<Family>,
    /// The values of ε
    #[arg(long, value_delimiter = ',', requires = "items", default_value = "1/100")]
    epsilon: Vec<Epsilon>,
    /// How to measure.
    #[command(flatten)]
    method: Method,
    /// Write a row for each case as it ends
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true, global = true)]
    bench: bool,
    /// What to do instead of measuring.
    #[command(subcommand)]
    role: Option<Role>,
}

/// The work of the child processes.
#[derive(Subcommand)]
enum Role {
    /// Write an instance as CSV, for a capacity of 1000000000
    Generate { file: PathBuf, family: Family, items: usize, seed: u64 },
    /// Read such an instance, and print the bins of first-fit decreasing
    Baseline { file: PathBuf },
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let arguments = Arguments::parse();
    match &arguments.role {
        Some(Role::Generate { file, family, items, seed }) => {
            let mut out = BufWriter::new(File::create(file)?);
            family.write(*items, *seed, &mut out)?;
            out.flush()?;
        }
        Some(Role::Baseline { file }) => {
            let options = ReadOptions::new().capacity(CAPACITY);
            let instance = Instance::read(&fs::read(file)?, &options)?;
            println!("{}", cliquepack::first_fit_decreasing(&instance).bins().len());
            // Freeing the instance is no part of the baseline's work.
            std::process::exit(0);
        }
        None => print_growth(&measure_all(&arguments)?),
    }
    Ok(())
}

fn cases(arguments: &Arguments) -> Result<Vec<Case>, cliquepack::Error> {
    let mut cases = Vec::new();
    let mut add = |families: &[Family], sizes: &[usize], epsilon: &Epsilon| {
        for &family in families {
            cases.extend(sizes.iter().map(|&items| Case { family, items, epsilon: epsilon.clone() }));
        }
    };
    if arguments.items.is_empty() {
        let (coarse, fine) = ("1/100".parse()?, "1/500".parse()?);
        add(&MAIN_FAMILIES, &[100_000, 1_000_000], &coarse);
        add(&MAIN_FAMILIES, &[100_000], &fine);
        add(&[Family::Multiplicities], &[2_000_000], &coarse);
        add(&[Family::Primes], &[2000], &coarse);
        add(&[Family::Triplets], &[10_000_000], &coarse);
    }
    for epsilon in &arguments.epsilon {
        add(&arguments.families, &arguments.items, epsilon);
    }
    Ok(cases)
}

/// Measures each case and prints its row.
fn measure_all(arguments: &Arguments) -> Result<Vec<Measurement>, Box<dyn Error>> {
    let mut table = arguments.csv.as_ref().map(csv::Writer::from_path).transpose()?;
    println!(
        "| Family | Items | ε | Proven | Seconds | Baseline s | Ratio | Peak MB | FFD bins | Bins \
         | Scheme's bins | Allowed | Lower bound | Large items | Slots | Partitioned | Guess | Optimum | Its seconds | Ratio |"
    );
    println!("|{}", "---|".repeat(20));
    let mut measurements = Vec::new();
    for case in cases(arguments)? {
        let row = measure(&case, &arguments.method)?;
        print_row(&row);
        if let Some(table) = &mut table {
            table.serialize(&row)?;
            table.flush()?;
        }
        measurements.push(row);
    }
    Ok(measurements)
}

fn print_row(row: &Measurement) {
    let recorded = |count: Option<usize>| count.map_or("none".to_owned(), |count| count.to_string());
    let cells = [
        row.family.clone(),
        row.items.to_string(),
        row.epsilon.clone(),
        if row.proven { "yes" } else { "no" }.to_owned(),
        format!("{:.3}", row.seconds),
        format!("{:.3}", row.baseline_seconds),
        format!("{:.1}", row.seconds / row.baseline_seconds),
        format!("{:.0}", row.megabytes),
        row.baseline_bins.to_string(),
        row.bins.to_string(),
        recorded(row.scheme_bins),
        row.allowed_bins.to_string(),
        row.lower_bound.to_string(),
        recorded(row.large_items),
        recorded(row.slots),
        recorded(row.partitioned_items),
        row.guess_source.clone().unwrap_or("none".to_owned()),
        row.optimum.map_or(row.optimum_seconds.map_or("", |_| "open").to_owned(), |bins| bins.to_string()),
        row.optimum_seconds.map_or(String::new(), |seconds| format!("{seconds:.3}")),
        row.optimum_seconds.map_or(String::new(), |seconds| format!("{:.2}", row.seconds / seconds)),
    ];
    println!("| {} |", cells.join(" | "));
}

/// Compares each case with the next larger one of its family and ε.
fn print_growth(rows: &[Measurement]) {
    let mut header = Some("\n| Family | ε | Items | Time grows | Memory grows |\n|---|---|---|---|---|");
    for from in rows {
        let alike = |to: &&Measurement| to.family == from.family && to.epsilon == from.epsilon;
        let larger = rows.iter().filter(alike).filter(|to| to.items > from.items);
        let Some(to) = larger.min_by_key(|to| to.items) else {
            continue;
        };
        if let Some(header) = header.take() {
            println!("{header}");
        }
        let (time, memory) = (to.seconds / from.seconds, to.megabytes / from.megabytes);
        println!("| {} | {} | {} to {} | {time:.1}× | {memory:.1}× |", from.family, from.epsilon, from.items, to.items);
    }
}
