"""The command, other threads, and Ctrl-C."""

import json
import random
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import pytest

import cliquepack


def hard_instance() -> dict[str, object]:
    """Far too hard to prove: 2,000 items in twelve resources."""
    dice = random.Random(1)
    return {"capacity": [1000] * 12, "items": [[dice.randint(1, 300) for _ in range(12)] for _ in range(2000)]}


@pytest.mark.parametrize("as_module", [False, True])
def test_the_command_is_installed(as_module: bool, tmp_path: Path) -> None:
    script = str(shutil.which("cliquepack", path=sysconfig.get_path("scripts")))
    command = [*([sys.executable, "-m", "cliquepack"] if as_module else [script]), "optimum", "-", "--json"]
    instance = cliquepack.convert([4, 7, 6, 6, 7], 10)
    for flags, code, status in [([], 0, "optimal"), (["--bins", "3"], 1, "infeasible")]:
        run = subprocess.run(command + flags, input=instance, capture_output=True, text=True, cwd=tmp_path, check=False)
        assert (run.returncode, json.loads(run.stdout)["status"]) == (code, status)


def test_the_time_limit_leaves_a_true_certificate() -> None:
    best = cliquepack.optimum(hard_instance(), time_limit=0)
    assert best.status == "undecided"
    assert cliquepack.check(hard_instance(), best.certificate).lower_bound == best.lower_bound


@pytest.mark.parametrize("items", [300, 2000])
def test_another_thread_runs_and_can_interrupt_a_search(items: int) -> None:
    """Without a time limit this ends only if the GIL is released and the signal is heard."""
    instance = json.loads(cliquepack.convert(hard_instance()))
    del instance["items"][items:]
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        cliquepack.optimum(instance, time_limit=float("inf"), threads=1)
