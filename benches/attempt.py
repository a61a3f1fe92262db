"""One run of a rival solver, in a process of its own.

That lets a rival be stopped while it builds its model, and keeps OR-Tools' copy of HiGHS apart from highspy's.
"""

import json
import resource
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

from instances import Instance

RIVALS = {"cp-sat": "assignment_model.py", "arc-flow": "arc_flow.py"}

# The seconds beside the cap that a rival's untimed work may take.
GRACE_SECONDS = 120

# An arc-flow graph on many resources would take all the memory there is.
MEMORY_BYTES = 8 * 2**30


@dataclass(frozen=True)
class Attempt:
    """What a rival found. `cost` is in the instance's units, and `note` says why there is none."""

    cost: int | None = None
    optimal: bool = False
    seconds: float = 0.0
    note: str = ""


def attempt(rival: str, instance: str, workers: int, cap: float) -> Attempt:
    """Runs a rival on the output of `cliquepack convert`."""
    command = [sys.executable, str(Path(__file__).absolute().with_name(RIVALS[rival]))]
    with tempfile.TemporaryDirectory() as scratch:
        try:
            done = subprocess.run(
                [*command, str(workers), str(cap)],
                input=instance,
                cwd=scratch,
                capture_output=True,
                encoding="utf-8",
                timeout=cap + GRACE_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return Attempt(note="time limit reached")
        if done.returncode == 0:
            return Attempt(**json.loads(Path(scratch, "attempt.json").read_bytes()))
    if done.returncode == -signal.SIGALRM:
        return Attempt(note="time limit reached")
    if "bad_alloc" in done.stderr or "MemoryError" in done.stderr:
        return Attempt(note="out of memory")
    # A rival that is not installed must not count as beaten.
    raise RuntimeError(f"{rival} exited with {done.returncode}:\n{done.stderr}")


def serve(solve: Callable[[Instance, int, float], Attempt]) -> None:
    """The other side of `attempt`. The result goes to a file, since the rivals print."""
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
    instance = Instance.parse(sys.stdin.read())
    result = solve(instance, int(sys.argv[1]), float(sys.argv[2]))
    Path("attempt.json").write_text(json.dumps(asdict(result)), encoding="utf-8")
