"""Compares the CPU time of the two checkers on pairs of an instance and a certificate."""

import argparse
import resource
import statistics
import subprocess
from pathlib import Path

SHORTEST = 0.1
"""Runs that take fewer seconds mostly measure the start of a process."""
PROMISED = 60
LONGEST = 120
"""The seconds after which a run is ended."""


def timed(command: list[str]) -> tuple[int, float]:
    """The exit status of a command, and its seconds of user and system time."""

    def limit_time() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (LONGEST, LONGEST))

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    status = subprocess.run(command, capture_output=True, preexec_fn=limit_time, check=False).returncode
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return status, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("verify", help="the path of cliquepack-verify")
    parser.add_argument("check", help="the path of cliquepack-check")
    parser.add_argument("pairs", type=Path, help="a file with the paths of an instance and a certificate on each line")
    arguments = parser.parse_args()
    runs = []
    for files in map(str.split, arguments.pairs.read_text().splitlines()):
        status, seconds = timed([arguments.verify, *files])
        rust_status, rust = timed([arguments.check, *files, "--threads", "1"])
        runs.append((status, seconds, rust))
        if status or rust_status or max(seconds, rust) >= SHORTEST:
            print(
                f"{Path(files[1]).stem:45} exit {status} {seconds:7.2f} s   Rust: exit {rust_status} {rust:6.3f} s",
                flush=True,
            )
    accepted = [seconds for status, seconds, _ in runs if status == 0]
    print(f"accepted {len(accepted)} of {len(runs)}, the slowest in {max(accepted, default=0):.1f} s")
    print(f"accepted within {PROMISED} s: {sum(seconds <= PROMISED for seconds in accepted) / len(runs):.1%}")
    for whose, ratios in {
        "the Rust checker": [seconds / rust for _, seconds, rust in runs if rust >= SHORTEST],
        "either checker": [seconds / rust for _, seconds, rust in runs if max(seconds, rust) >= SHORTEST],
    }.items():
        if ratios:
            mean = statistics.geometric_mean(ratios)
            print(f"{len(ratios)} runs take {whose} {SHORTEST} s or more: ratio {mean:.1f} by geometric mean")


if __name__ == "__main__":
    main()
