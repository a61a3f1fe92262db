"""One run of the command on one instance, with its certificate checked by the separate checker."""

import json
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from instances import Reference

PROVEN, UNDECIDED = 0, 3

# A command that is still running this many seconds past its time limit counts as hung.
GRACE_SECONDS = 120

# What `--explain` prints when a phase has done work.
PHASES = {
    "Shifting": r", [1-9]\d* of them rounded up|^Discards: [1-9]\d* shifted out",
    "Patterns": r"^Patterns: \d+ for [1-9]",
    "Swapping": r"^Swapping: [1-9]",
    "RecursiveEnum": r"^RecursiveEnum: [1-9]",
    "Eviction": r"^Eviction: [1-9]",
    "Partition": r"^Partition LP: [1-9]",
    "GreedyPack": r"^GreedyPack: [1-9]",
    "Discards": r"^Discards: [1-9]",
}


@dataclass
class Trial:
    """What one run gave. `fault` is empty unless something is wrong."""

    file: str
    proven: bool = False
    accepted: bool = False
    bins: int = 0
    lower_bound: int = 0
    seconds: float = 0.0  # the whole process: reading, searching, checking and writing
    search_seconds: float = 0.0
    check_seconds: float = 0.0
    checker_seconds: float = 0.0  # the whole process of the separate checker
    scheme_bins: int | None = None
    scheme_meets_bound: bool | None = None
    guess_source: str = ""
    packing_source: str = ""
    phases: str = ""  # those of PHASES that did work, separated by spaces
    vacuous: bool | None = None  # whether the record guarantees nothing
    fault: str = ""


@dataclass(frozen=True)
class Product:
    """How to run the two commands."""

    binaries: Path
    data: Path
    mode: str
    epsilon: str
    delta: str | None
    scheme_only: bool
    time_limit: float
    threads: int

    def convert(self, reference: Reference) -> str:
        done, _ = self._execute("cliquepack", "convert", *self._source(reference))
        done.check_returncode()
        return done.stdout

    def run(self, reference: Reference) -> Trial:
        trial = Trial(reference.file)
        with tempfile.TemporaryDirectory() as scratch:
            try:
                self._measure(reference, trial, Path(scratch))
            except subprocess.CalledProcessError as error:
                trial.fault = (
                    f"exit {error.returncode}: {' '.join(error.stderr.split())}"
                )
            except subprocess.TimeoutExpired as error:
                trial.fault = f"still running after {error.timeout:g} s"
        trial.proven &= not trial.fault
        return trial

    def _measure(self, reference: Reference, trial: Trial, scratch: Path) -> None:
        instance, certificate = scratch / "instance.json", scratch / "certificate.json"
        instance.write_text(self.convert(reference), encoding="utf-8")
        claim = ["--epsilon", self.epsilon] if self.mode == "solve" else []
        options = [
            "--time-limit",
            f"{self.time_limit:g}",
            "--threads",
            str(self.threads),
        ]
        options += ["--json", "-o", str(certificate), *claim]
        options += ["--delta", self.delta] if self.delta else []
        options += ["--scheme-only"] if self.scheme_only else []
        options += ["--explain"] if self.mode == "solve" else []
        done, trial.seconds = self._execute(
            "cliquepack", self.mode, *self._source(reference), *options
        )
        if done.returncode != UNDECIDED:
            done.check_returncode()
        report = json.loads(done.stdout)
        trial.search_seconds, trial.check_seconds = (
            report["search_seconds"],
            report["check_seconds"],
        )
        trial.proven = done.returncode == PROVEN

        demand = (claim or ["--optimal"]) if trial.proven else []
        done, trial.checker_seconds = self._execute(
            "cliquepack-check", str(instance), str(certificate), "--json", *demand
        )
        done.check_returncode()
        trial.accepted = True

        written = json.loads(certificate.read_bytes())
        trial.bins, trial.lower_bound = (
            len(written["packing"]),
            written["lower_bound"]["bins"],
        )
        if (trial.bins, trial.lower_bound) != (report["bins"], report["lower_bound"]):
            trial.fault = "the report and the certificate differ"
        if trial.bins < reference.lower or trial.lower_bound > reference.upper:
            trial.fault = f"contradicts the reference, which has {reference.lower} to {reference.upper} bins"
        if written.get("scheme"):
            trial.scheme_bins = len(written["scheme"]["bins"])
            allowed = (1 + Fraction(self.epsilon)) * trial.lower_bound + 1
            trial.scheme_meets_bound = trial.scheme_bins <= allowed
            trial.guess_source = report["guess_source"]
            trial.packing_source = report["packing_source"]
            trial.vacuous = json.loads(done.stdout)["guarantee"]["vacuous"]
            trial.phases = " ".join(
                phase
                for phase, sign in PHASES.items()
                if re.search(sign, report["explanation"], re.MULTILINE)
            )

    def _source(self, reference: Reference) -> list[str]:
        """Tables are the only files without a capacity of their own."""
        path = self.data / reference.file
        is_table = path.suffix.lower() in (".csv", ".tsv")
        return [str(path), *(["--capacity", reference.capacity] if is_table else [])]

    def _execute(
        self, program: str, *arguments: str
    ) -> tuple[subprocess.CompletedProcess[str], float]:
        start = time.perf_counter()
        done = subprocess.run(
            [str(self.binaries / program), *arguments],
            capture_output=True,
            encoding="utf-8",
            timeout=self.time_limit + GRACE_SECONDS,
            check=False,
        )
        return done, time.perf_counter() - start
