#!/usr/bin/env python3
"""Runs cliquepack on the instances that a folder's reference.csv lists, and prints a Markdown summary.

reference.csv needs the columns file, capacity, lower and upper, where lower <= optimum <= upper.
Build the commands first with `cargo build --release`. The exit code is 1 if any run has a fault.
"""

import argparse
import csv
import os
import random
import shutil
import statistics
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

from instances import Instance, Reference, read_references
from trial import PHASES, Product, Trial

# A check is quick enough if it takes less than this, or no longer than the search.
QUICK_CHECK_SECONDS = 0.1


@dataclass(frozen=True)
class Duel:
    """One instance on both solvers."""

    file: str
    proven: bool
    seconds: float
    cp_sat_optimal: bool
    cp_sat_bins: int
    cp_sat_seconds: float
    fault: str


Row = TypeVar("Row", Trial, Duel)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("data", type=Path, help="the folder with reference.csv")
    add(
        "--only",
        nargs="+",
        default=[""],
        metavar="PREFIX",
        help="sub-folders, or other starts of file names",
    )
    add("--mode", choices=["optimum", "solve"], default="optimum")
    add("--epsilon", default="1/100", help="for solve (default 1/100)")
    add("--delta", help="for solve")
    add("--scheme-only", action="store_true", help="for solve")
    add(
        "--time-limit",
        type=float,
        default=60,
        metavar="SECONDS",
        help="for each instance (default 60)",
    )
    add(
        "--threads",
        type=int,
        default=os.cpu_count() or 1,
        help="for each solver (default: all cores)",
    )
    add(
        "--jobs",
        type=int,
        default=1,
        help="instances at a time (default 1; more distorts the times)",
    )
    add(
        "--cp-sat",
        type=int,
        metavar="N",
        help="instead, compare with CP-SAT on a sample of N instances",
    )
    add("--cp-sat-limit", type=float, default=10, metavar="SECONDS", help="default 10")
    add("--seed", type=int, default=1, help="of the sample (default 1)")
    add(
        "--csv",
        type=Path,
        metavar="FILE",
        help="write a row for each instance as it ends",
    )
    add(
        "--binaries",
        type=Path,
        default=Path(__file__).parent.parent / "target" / "release",
        metavar="FOLDER",
    )
    arguments = parser.parse_args()
    if (arguments.delta or arguments.scheme_only) and arguments.mode != "solve":
        parser.error("--delta and --scheme-only need --mode solve")
    if arguments.cp_sat is not None and (
        arguments.mode != "optimum" or arguments.jobs != 1
    ):
        parser.error("--cp-sat needs --mode optimum and --jobs 1")
    if not (arguments.data / "reference.csv").is_file():
        parser.error(f"{arguments.data} has no reference.csv")
    for program in ("cliquepack", "cliquepack-check"):
        if not shutil.which(str(arguments.binaries.absolute() / program)):
            parser.error(
                f"{arguments.binaries} has no {program}: run `cargo build --release`"
            )
    return arguments


def collect(rows: Iterable[Row], path: Path | None) -> list[Row]:
    """Gathers the rows, and writes each as it arrives, so that an interrupted run loses nothing."""
    kept: list[Row] = []
    with open(
        path or os.devnull, "w", newline="", encoding="utf-8", buffering=1
    ) as table:
        writer = csv.writer(table)
        for row in rows:
            if not kept:
                writer.writerow(asdict(row))
            writer.writerow(map(cell, asdict(row).values()))
            kept.append(row)
            outcome = row.fault or ("proven" if row.proven else "undecided")
            print(f"{row.file}: {outcome}, {row.seconds:.3f} s", file=sys.stderr)
    return kept


def cell(value: object) -> object:
    """Rounds times, and keeps a file name from being run as a spreadsheet formula."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return f"{value:.6f}" if isinstance(value, float) else value


def print_table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, cells)) + " |")
    print()


def summarise(
    product: Product, references: list[Reference], trials: list[Trial]
) -> None:
    def count(test: Callable[[Trial], Any]) -> Callable[[list[Trial]], object]:
        return lambda some: sum(1 for trial in some if trial.accepted and test(trial))

    def checks_quickly(trial: Trial) -> bool:
        return (
            trial.check_seconds <= trial.search_seconds
            or trial.check_seconds < QUICK_CHECK_SECONDS
        )

    def did_work(phase: str) -> Callable[[Trial], bool]:
        return lambda trial: phase in trial.phases.split()

    def in_time(trial: Trial) -> bool:
        return trial.proven and trial.seconds <= product.time_limit

    columns: dict[str, Callable[[list[Trial]], object]] = {
        "Instances": len,
        f"Proven in {product.time_limit:g} s": count(in_time),
        "Proven in 1 s": count(lambda trial: trial.proven and trial.seconds <= 1),
        "Within one bin": count(lambda trial: trial.bins <= trial.lower_bound + 1),
        "Checker accepts": count(lambda _: True),
        "Check ≤ search or < 0.1 s": count(checks_quickly),
        "Faults": lambda some: sum(1 for trial in some if trial.fault),
        "Median s": lambda some: (
            f"{statistics.median(trial.seconds for trial in some):.3f}"
        ),
        "Longest s": lambda some: f"{max(trial.seconds for trial in some):.2f}",
        "Longest check s": lambda some: (
            f"{max(trial.check_seconds for trial in some):.3f}"
        ),
    }
    if product.mode == "solve":
        columns |= {
            "Scheme's bins meet the bound": count(
                lambda trial: trial.scheme_meets_bound
            ),
            "Guess from the LP": count(lambda trial: trial.guess_source == "lp"),
            "Scheme's packing": count(lambda trial: trial.packing_source == "scheme"),
            "Guarantees nothing": count(lambda trial: trial.vacuous),
        }
        columns |= {phase: count(did_work(phase)) for phase in PHASES}
    folders: dict[str, list[Trial]] = {}
    for reference, trial in zip(references, trials, strict=True):
        folders.setdefault(reference.folder, []).append(trial)
    sets = [*folders.items(), ("all", trials)]
    print_table(
        ["Folder", *columns],
        ([name, *(of(some) for of in columns.values())] for name, some in sets),
    )

    misses = [
        [
            t.file,
            t.bins,
            t.lower_bound,
            f"{t.seconds:.2f}",
            f"{t.check_seconds:.3f}",
            t.fault,
        ]
        for t in trials
        if not (in_time(t) and checks_quickly(t))
    ]
    if misses:
        print_table(
            [
                "Unproven, or slow to check",
                "Bins",
                "Bound",
                "Seconds",
                "Check s",
                "Fault",
            ],
            misses,
        )


def duels(
    product: Product, references: list[Reference], arguments: argparse.Namespace
) -> Iterator[Duel]:
    """Both solvers on a sample of what first-fit decreasing and the trivial bounds leave open."""
    import assignment_model  # Only this comparison needs OR-Tools.

    wanted = arguments.cp_sat
    for reference in random.Random(arguments.seed).sample(references, len(references)):
        if wanted <= 0:
            return
        instance = Instance.parse(product.convert(reference))
        hint = instance.first_fit_decreasing()
        if len(set(hint)) <= instance.trivial_bound():
            continue
        wanted -= 1
        ours = product.run(reference)
        theirs = assignment_model.solve(
            instance, hint, product.threads, arguments.cp_sat_limit
        )
        fault = ours.fault
        if not fault and (
            theirs.bins < ours.lower_bound
            or (theirs.optimal and theirs.bins > ours.bins)
        ):
            fault = f"CP-SAT's {theirs.bins} bins contradict the certificate"
        seconds = ours.seconds if ours.proven else max(ours.seconds, product.time_limit)
        yield Duel(
            reference.file,
            ours.proven,
            seconds,
            theirs.optimal,
            theirs.bins,
            theirs.seconds,
            fault,
        )


def summarise_duels(rows: list[Duel], cap: float) -> None:
    if not rows:
        print("First-fit decreasing and the trivial bounds settle every instance.")
        return
    solvers = [
        ("cliquepack", sum(row.proven for row in rows), [row.seconds for row in rows]),
        (
            f"CP-SAT, capped at {cap:g} s",
            sum(r.cp_sat_optimal for r in rows),
            [r.cp_sat_seconds for r in rows],
        ),
    ]
    print_table(
        ["Solver", f"Optimal, of {len(rows)}", "Geometric mean s"],
        (
            [name, optimal, f"{statistics.geometric_mean(times):.4f}"]
            for name, optimal, times in solvers
        ),
    )
    ratio = statistics.geometric_mean(row.cp_sat_seconds / row.seconds for row in rows)
    print(f"Geometric mean of CP-SAT's time over cliquepack's: {ratio:.1f}")
    print(f"Faults: {sum(1 for row in rows if row.fault)}")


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
    )
    references = [
        row
        for row in read_references(product.data)
        if row.file.startswith(tuple(arguments.only))
    ]
    if not references:
        print("reference.csv lists no such instance", file=sys.stderr)
        return 2
    settings = f" --epsilon {product.epsilon}" if product.mode == "solve" else ""
    settings += f" --delta {product.delta}" if product.delta else ""
    settings += " --scheme-only" if product.scheme_only else ""
    print(
        f"`cliquepack {product.mode}{settings} --threads {product.threads}`, {arguments.jobs} at a time\n"
    )
    if arguments.cp_sat is not None:
        rows = collect(duels(product, references, arguments), arguments.csv)
        summarise_duels(rows, arguments.cp_sat_limit)
        return int(any(row.fault for row in rows))
    with ThreadPoolExecutor(arguments.jobs) as pool:
        trials = collect(pool.map(product.run, references), arguments.csv)
    summarise(product, references, trials)
    return int(any(trial.fault for trial in trials))


if __name__ == "__main__":
    sys.exit(main())
