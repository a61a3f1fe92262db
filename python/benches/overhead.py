"""Times `optimum` from Python on the instances of benches/small.rs, against that benchmark's times from Rust.

Each side is timed from a list of items to the checked result. Both must be optimised builds.
"""

import argparse
import csv
import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import cliquepack

CAPACITY = 1000
RUST = ["cargo", "bench", "--quiet", "--bench", "small", "--"]


def rust_rows(command: list[str]) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rows.csv"
        subprocess.run([*command, path], cwd=Path(__file__).parents[2], stdout=subprocess.DEVNULL, check=True)
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def items_of(row: dict[str, str]) -> list[object]:
    return [item if "group" in item else item["size"] for item in json.loads(row["instance"])["items"]]


def python_microseconds(items: list[object], bins: int) -> float:
    start = time.perf_counter()
    best = cliquepack.optimum(items, capacity=CAPACITY)
    seconds = time.perf_counter() - start
    if best.bins != bins:
        raise SystemExit(f"Python and Rust differ on {items}")
    return seconds * 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rust", nargs="*", default=RUST, help=f"the Rust benchmark (default: {' '.join(RUST)})")
    times: dict[str, list[tuple[float, float]]] = {}
    rows = rust_rows(parser.parse_args().rust)
    for row, items in zip(rows, list(map(items_of, rows)), strict=True):
        pair = float(row["building"]) + float(row["microseconds"]), python_microseconds(items, int(row["bins"]))
        times.setdefault(f"{row['least']} to {row['largest']} | {row['groups']}", []).append(pair)
    times["all | "] = [pair for pairs in times.values() for pair in pairs]
    print("| Sizes | Groups | Rust, median µs | Python, median µs | Ratio of medians | Ratio of totals |")
    print("|---|---|---|---|---|---|")
    for kind, pairs in times.items():
        rust, python = zip(*pairs, strict=True)
        ours, theirs = statistics.median(python), statistics.median(rust)
        print(f"| {kind} | {theirs:.0f} | {ours:.0f} | {ours / theirs:.2f} | {sum(python) / sum(rust):.2f} |")


if __name__ == "__main__":
    main()
