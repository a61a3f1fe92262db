#!/usr/bin/env python3
"""Runs cliquepack on the instances that a folder's reference.csv lists, and prints a Markdown summary.

reference.csv needs the columns file, lower and upper, where lower <= least cost <= upper. It may have
capacity, for tables, and record_seconds, a published time to compare with.
Build the commands first with `cargo build --release`. The exit code is 1 if any run has a fault.
"""

import argparse
import csv
import os
import random
import shutil
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from itertools import islice
from pathlib import Path

import tables
from attempt import RIVALS, attempt
from instances import Instance, Reference, read_references
from tables import Result
from trial import Product


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("data", type=Path, help="the folder with reference.csv")
    add("--only", nargs="+", metavar="PREFIX", help="starts of file names, a row each")
    add("--families", action="store_true", help="a row for each innermost folder")
    add("--sample", type=int, metavar="N", help="only so many, drawn at random")
    add("--seed", type=int, default=1, help="of the sample (default 1)")
    add("--open", action="store_true", help="only those that first fit leaves open")
    add("--mode", choices=["optimum", "solve"], default="optimum")
    add("--epsilon", default="1/100", help="for solve (default 1/100)")
    add("--delta", help="for solve")
    add("--scheme-only", action="store_true", help="for solve")
    add("--shuffle", type=int, metavar="SEED", help="reorder rows, and seed the solver")
    add("--time-limit", type=float, default=60, metavar="SECONDS", help="default 60")
    add("--threads", type=int, default=os.cpu_count() or 1, help="default: all cores")
    add("--jobs", type=int, default=1, help="instances at a time; more distort times")
    add("--rivals", nargs="+", choices=RIVALS, default=[], help="run these in turns")
    add("--rival-limit", type=float, default=10, metavar="SECONDS", help="default 10")
    add("--csv", type=Path, metavar="FILE", help="write a row for each instance")
    add("--keep", type=Path, metavar="FOLDER", help="keep instances and certificates")
    built = Path(__file__).parent.parent / "target" / "release"
    add("--binaries", type=Path, default=built, metavar="FOLDER")
    arguments = parser.parse_args()
    if (arguments.delta or arguments.scheme_only) and arguments.mode != "solve":
        parser.error("--delta and --scheme-only need --mode solve")
    if arguments.rivals and (arguments.mode != "optimum" or arguments.jobs != 1):
        parser.error("--rivals needs --mode optimum and --jobs 1")
    if arguments.jobs < 1 or (arguments.sample is not None and arguments.sample < 1):
        parser.error("--jobs and --sample must be at least 1")
    if not (arguments.data / "reference.csv").is_file():
        parser.error(f"{arguments.data} has no reference.csv")
    for program in ("cliquepack", "cliquepack-check"):
        if not shutil.which(str(arguments.binaries.absolute() / program)):
            parser.error(f"{arguments.binaries} has no {program}: run `cargo build --release`")
    return arguments


def select(product: Product, arguments: argparse.Namespace) -> list[Reference]:
    def is_open(reference: Reference) -> bool:
        instance = Instance.parse(product.convert(reference))
        bins = instance.first_fit_decreasing()
        return bins is None or instance.cost(bins) > instance.trivial_bound()

    prefixes = tuple(arguments.only or [""])
    listed = [r for r in read_references(product.data) if r.file.startswith(prefixes)]
    if arguments.sample:
        listed = random.Random(arguments.seed).sample(listed, len(listed))
    return list(islice(filter(is_open, listed) if arguments.open else listed, arguments.sample))


def part_of(file: str, arguments: argparse.Namespace) -> str:
    """The name of an instance's row in the tables."""
    if arguments.families:
        return file.rpartition("/")[0]
    prefixes: list[str] = arguments.only or [file.partition("/")[0]]
    return next(prefix for prefix in prefixes if file.startswith(prefix))


def measure(product: Product, reference: Reference, arguments: argparse.Namespace) -> Result:
    trial, rivals = product.run(reference), {}
    for name in arguments.rivals:
        text = product.convert(reference)
        rivals[name] = theirs = attempt(name, text, product.threads, arguments.rival_limit)
        if trial.accepted and theirs.cost is not None:
            cost = theirs.cost * Instance.parse(text).cost_unit
            if cost < trial.lower_bound or (theirs.optimal and cost > trial.cost):
                trial.fault = f"{name}'s cost of {cost} contradicts the certificate"
    return Result(part_of(reference.file, arguments), trial, rivals)


def collect(results: Iterable[Result], path: Path | None) -> list[Result]:
    """Writes each result as it arrives, so that an interrupted run loses nothing."""
    kept: list[Result] = []
    with open(path or os.devnull, "w", newline="", encoding="utf-8", buffering=1) as table:
        writer = csv.writer(table)
        for result in results:
            trial, row = result.trial, asdict(result.trial)
            for name, theirs in result.rivals.items():
                row |= {f"{name} {key}": value for key, value in asdict(theirs).items()}
            if not kept:
                writer.writerow(row)
            writer.writerow(map(cell, row.values()))
            kept.append(result)
            outcome = trial.fault or ("proven" if trial.proven else "undecided")
            print(f"{trial.file}: {outcome}, {trial.seconds:.3f} s", file=sys.stderr)
    return kept


def cell(value: object) -> object:
    """Rounds times, and keeps a file name from being run as a spreadsheet formula."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return f"{value:.6f}" if isinstance(value, float) else value


def main() -> int:
    arguments = parse_arguments()
    product = Product(
        arguments.binaries.absolute(),
        arguments.data.absolute(),
        arguments.mode,
        arguments.epsilon,
        arguments.delta,
        arguments.scheme_only,
        arguments.time_limit,
        arguments.threads,
        arguments.shuffle,
        arguments.keep,
    )
    references = select(product, arguments)
    if not references:
        print("reference.csv lists no such instance", file=sys.stderr)
        return 2
    command = " ".join(["cliquepack", product.mode, *product.flags()])
    print(f"`{command}`, {arguments.jobs} at a time\n")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        runs = pool.map(lambda some: measure(product, some, arguments), references)
        try:
            results = collect(runs, arguments.csv)
        finally:
            pool.shutdown(cancel_futures=True)
    tables.summarise(product, results)
    if arguments.rivals:
        tables.compare(product, results, arguments.rival_limit)
    return int(any(result.trial.fault for result in results))


if __name__ == "__main__":
    sys.exit(main())
