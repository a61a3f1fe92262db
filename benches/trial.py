"""One run of the command on one instance, with its certificate checked by the separate checker."""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
import threading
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
    cost: Fraction = Fraction(0)  # the bins, where each costs 1
    lower_bound: Fraction = Fraction(0)
    seconds: float = 0.0  # the whole process: reading, searching, checking and writing
    megabytes: float = 0.0  # its peak, and never below this script's own
    search_seconds: float = 0.0
    check_seconds: float = 0.0
    checker_seconds: float = 0.0  # the whole process of the separate checker
    record_seconds: float | None = None
    scheme_bins: int | None = None
    scheme_meets_bound: bool | None = None
    guess_source: str = ""
    packing_source: str = ""
    phases: str = ""  # those of PHASES that did work, separated by spaces
    vacuous: bool | None = None  # whether the record guarantees nothing
    fault: str = ""


@dataclass(frozen=True)
class Finished:
    """A process that has ended with one of the exit codes that were allowed."""

    code: int
    output: str
    seconds: float
    megabytes: float


class Fault(Exception):
    """A command failed."""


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
    shuffle: int | None  # the seed of the rows' order and of the solver
    keep: Path | None  # the folder for the instances as checked, and their certificates

    def flags(self) -> list[str]:
        """Those of the command that say what is measured."""
        flags = ["--time-limit", f"{self.time_limit:g}", "--threads", str(self.threads)]
        flags += ["--epsilon", self.epsilon] if self.mode == "solve" else []
        flags += ["--delta", self.delta] if self.delta else []
        flags += ["--scheme-only"] if self.scheme_only else []
        return flags + ([] if self.shuffle is None else ["--seed", str(self.shuffle)])

    def convert(self, reference: Reference) -> str:
        """The instance as JSON, with its rows shuffled if that is asked for."""
        text = self._execute("cliquepack", ["convert", *self._source(reference)]).output
        if self.shuffle is None:
            return text
        document = json.loads(text, parse_float=str)
        random.Random(self.shuffle).shuffle(document["items"])
        return json.dumps(document)

    def run(self, reference: Reference) -> Trial:
        trial = Trial(reference.file, record_seconds=reference.record_seconds)
        with tempfile.TemporaryDirectory() as scratch:
            stem = (self.keep or Path(scratch)) / reference.file.replace("/", "--")
            stem.parent.mkdir(parents=True, exist_ok=True)
            try:
                self._measure(reference, trial, stem)
            except Fault as fault:
                trial.fault = str(fault)
        trial.proven &= not trial.fault
        return trial

    def _measure(self, reference: Reference, trial: Trial, stem: Path) -> None:
        instance, certificate = f"{stem}.instance.json", f"{stem}.certificate.json"
        Path(instance).write_text(self.convert(reference), encoding="utf-8")
        source = self._source(reference) if self.shuffle is None else [instance]
        command = [self.mode, *source, *self.flags(), "--json", "-o", certificate]
        command += ["--explain"] if self.mode == "solve" else []
        done = self._execute("cliquepack", command, (PROVEN, UNDECIDED))
        report = json.loads(done.output)
        trial.proven = done.code == PROVEN
        trial.seconds, trial.megabytes = done.seconds, done.megabytes
        trial.search_seconds = report["search_seconds"]
        trial.check_seconds = report["check_seconds"]
        if report["bins"] is None:
            raise Fault(f"no packing, though the reference has one: {report['status']}")

        claim = ["--epsilon", self.epsilon] if self.mode == "solve" else ["--optimal"]
        command = [instance, certificate, "--json", *(claim if trial.proven else [])]
        done = self._execute("cliquepack-check", command)
        verdict = json.loads(done.output, parse_float=Fraction)
        trial.accepted, trial.checker_seconds = True, done.seconds
        trial.cost = Fraction(verdict.get("cost", verdict["bins"]))
        trial.lower_bound = Fraction(verdict["lower_bound"])
        if (verdict["bins"], trial.lower_bound) != (report["bins"], Fraction(report["lower_bound"])):
            raise Fault("the report and the certificate differ")
        if trial.cost < reference.lower or trial.lower_bound > reference.upper:
            raise Fault(f"contradicts the reference's {reference.lower} to {reference.upper}")
        if guarantee := verdict.get("guarantee"):
            trial.scheme_bins, trial.vacuous = (guarantee["scheme_bins"], guarantee["vacuous"])
            allowed = (1 + Fraction(self.epsilon)) * trial.lower_bound + 1
            trial.scheme_meets_bound = guarantee["scheme_bins"] <= allowed
            trial.guess_source = report["guess_source"]
            trial.packing_source = report["packing_source"]
            trial.phases = " ".join(
                phase for phase, sign in PHASES.items() if re.search(sign, report["explanation"], re.MULTILINE)
            )

    def _source(self, reference: Reference) -> list[str]:
        """Tables are the only files without a capacity of their own."""
        path = self.data / reference.file
        is_table = path.suffix.lower() in (".csv", ".tsv")
        return [str(path), *(["--capacity", reference.capacity] if is_table else [])]

    def _execute(self, program: str, arguments: list[str], codes: tuple[int, ...] = (PROVEN,)) -> Finished:
        command = [str(self.binaries / program), *arguments]
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            child = subprocess.Popen(command, stdout=output, stderr=errors)
            watchdog = threading.Timer(self.time_limit + GRACE_SECONDS, child.kill)
            watchdog.start()
            try:
                _, status, usage = os.wait4(child.pid, 0)
                seconds = time.perf_counter() - start
                child.returncode = os.waitstatus_to_exitcode(status)
            finally:
                watchdog.cancel()
            output.seek(0)
            errors.seek(0)
            if child.returncode not in codes:
                cause = " ".join(errors.read().decode(errors="replace").split())
                raise Fault(f"{program} exited with {child.returncode} after {seconds:.0f} s: {cause}")
            peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            return Finished(child.returncode, output.read().decode(), seconds, peak / 1e6)
