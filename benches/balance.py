"""Times `cliquepack balance` on generated durations with six decimals, as whole runs with the check."""

import argparse
import json
import random
import subprocess
import time
from collections.abc import Callable

SHAPES: dict[str, Callable[[random.Random], float]] = {
    "uniform": lambda dice: dice.uniform(0, 100),
    "log-normal": lambda dice: dice.lognormvariate(0, 2),
    "heavy tail": lambda dice: dice.paretovariate(1.1),
    "within 10%": lambda dice: dice.uniform(10, 11),
    "two modes": lambda dice: dice.uniform(50, 51) if dice.random() < 1 / 3 else dice.uniform(0, 0.01),
}

# The number of items, and of items to a group.
COLUMNS = [(10_000, 1), (10_000, 8), (10_000, 64), (1_000, 1), (200, 1)]


def measure(command: list[str], shape: str, items: int, members: int) -> str:
    """The seconds that a run takes, or the gap that it leaves."""
    dice = random.Random(0)
    rows = [{"size": f"{SHAPES[shape](dice):.6f}", "group": item // members} for item in range(items)]
    text, start = json.dumps({"items": rows}), time.perf_counter()
    result = json.loads(subprocess.run(command, input=text, text=True, stdout=subprocess.PIPE, check=False).stdout)
    if result["status"] in ("optimal", "within-bound"):
        return f"{time.perf_counter() - start:.2f} s"
    return f"gap {float(result['load']) / float(result['lower_bound']) - 1:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/cliquepack")
    parser.add_argument("--time-limit", default="10")
    arguments = parser.parse_args()
    command = [arguments.binary, "balance", "-", "--bins", "64", "--epsilon", "1/1000", "--json"]
    command += ["--time-limit", arguments.time_limit]
    headings = [f"{items:,}" + (f" in groups of {members}" if members > 1 else "") for items, members in COLUMNS]
    print("| Durations |", " | ".join(headings), "|\n|---" + "|---" * len(COLUMNS) + "|")
    for shape in SHAPES:
        print("|", shape, "|", " | ".join(measure(command, shape, *column) for column in COLUMNS), "|", flush=True)


if __name__ == "__main__":
    main()
