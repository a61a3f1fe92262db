"""Times `optimum` from Python on the instances of benches/small.rs, against that benchmark's times from Rust.

The call from Python also converts its items and its result. Both sides must be optimised builds.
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

RUST = ["cargo", "bench", "--quiet", "--bench", "small", "--"]


def rust_rows(command: list[str]) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "rows.csv"
        subprocess.run([*command, path], cwd=Path(__file__).parents[2], stdout=subprocess.DEVNULL, check=True)
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def python_microseconds(row: dict[str, str]) -> float:
    instance = json.loads(row["instance"])
    items = [item if "group" in item else item["size"] for item in instance["items"]]
    start = time.perf_counter()
    packing = cliquepack.optimum(items, capacity=instance["capacity"]).packing
    seconds = time.perf_counter() - start
    if packing is None or len(packing) != int(row["bins"]):
        raise SystemExit(f"Python and Rust differ on {instance}")
    return seconds * 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rust", nargs="*", default=RUST, help=f"the Rust benchmark (default: {' '.join(RUST)})")
    times: dict[str, list[tuple[float, float]]] = {}
    for row in rust_rows(parser.parse_args().rust):
        kind = f"{row['least']} to {row['largest']} | {row['groups']}"
        times.setdefault(kind, []).append((float(row["microseconds"]), python_microseconds(row)))
    times["all | "] = [pair for pairs in times.values() for pair in pairs]
    print("| Sizes | Groups | Rust, median µs | Python, median µs | Ratio of medians | Ratio of totals |")
    print("|---|---|---|---|---|---|")
    for kind, pairs in times.items():
        rust, python = zip(*pairs, strict=True)
        ours, theirs = statistics.median(python), statistics.median(rust)
        print(f"| {kind} | {theirs:.0f} | {ours:.0f} | {ours / theirs:.2f} | {sum(python) / sum(rust):.2f} |")


if __name__ == "__main__":
    main()
