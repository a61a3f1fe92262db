//! Places replicas on the fewest servers, and has the result checked: `cargo run --example replicas`.

use cliquepack::{Demand, Error, Instance, Item, Options, check, optimum};

fn main() -> Result<(), Error> {
    let service = |name, gibibytes, replicas| Item::new(gibibytes).id(name).group(name).count(replicas);
    let services = [
        service("database", 28, 3),
        service("search", 20, 2),
        service("queue", 18, 3),
        service("web", 9, 4),
        Item::new(40).id("reports"),
    ];
    let instance = Instance::new(64, services)?;

    let solution = optimum(&instance, &Options::new())?;
    for (server, items) in solution.packing().bins().iter().enumerate() {
        let names: Vec<&str> = items.iter().filter_map(|&item| instance.id(item)).collect();
        println!("server {server}: {}", names.join(", "));
    }

    // Whoever receives the certificate can do this without trusting the solver.
    let verdict = check(&instance, solution.certificate().as_bytes(), &Demand::optimal())?;
    println!("proven: no placement needs fewer than {} servers", verdict.lower_bound());
    Ok(())
}
