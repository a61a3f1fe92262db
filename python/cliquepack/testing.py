"""Tests for solvers of your own: assertions, Hypothesis strategies, and a hunt for an instance that one gets wrong.

A solver is given an instance as a dict in the JSON format, with a row for each item and every number an `int` or a
`Fraction`. It returns its bins in any form that `cliquepack.audit` reads.
"""

from __future__ import annotations

import json
import signal
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from cliquepack import _native

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy
    from typing_extensions import Unpack

    from cliquepack._native import _Assertion, _Items, _Number, _Packing

__all__ = ["Counterexample", "Instance", "assert_optimal", "assert_within", "difftest", "instances", "sizes"]

Instance = dict[str, Any]
"""An instance in the JSON format, such as `{"capacity": 10, "items": [{"id": "i0", "size": 4}]}`."""

# By this case number each family has had turns at 30 items.
_LAST_CASE = 400


class Counterexample(AssertionError):
    """A small instance that a solver gets wrong. The message has the fault and the instance."""

    fault: str
    """One word, such as `outside-bound`, `overfull`, `crash` or `hang`."""
    instance: Instance
    """The instance, shrunk."""
    family: str
    """The family of the case that it was shrunk from."""
    passed: int
    """The cases that the solver got right before it."""


def assert_optimal(items: _Items, packing: _Packing, **keywords: Unpack[_Assertion]) -> None:
    """Asserts that a packing is feasible, and proves that none is cheaper. The keywords are those of `audit`."""
    __tracebackhide__ = True
    _assert_proven(_native.audit(items, packing, optimal=True, **keywords))


def assert_within(items: _Items, packing: _Packing, epsilon: _Number = "1/100", **keywords: Unpack[_Assertion]) -> None:
    """Asserts that a packing is feasible, and proves that it has at most (1+ε)·OPT + 1 bins."""
    __tracebackhide__ = True
    _assert_proven(_native.audit(items, packing, epsilon=epsilon, **keywords))


def _assert_proven(audit: _native.Audit) -> None:
    __tracebackhide__ = True
    if not audit.is_proven:
        raise AssertionError(str(audit))


def sizes(capacity: int, *, max_items: int = 12) -> SearchStrategy[list[int]]:
    """A Hypothesis strategy for lists of whole sizes from 1 to the capacity."""
    from hypothesis import strategies

    return strategies.lists(strategies.integers(1, capacity), max_size=max_items)


def instances(features: str | Iterable[str] = "groups,fractions", *, max_items: int = 12) -> SearchStrategy[Instance]:
    """A Hypothesis strategy for the instances of `difftest`, for a solver with these features."""
    from hypothesis import strategies

    listed = ",".join(_names(features))
    _native.generate(listed, 0, 0, max_items)  # An unknown feature is refused here, and not at the first draw.

    @strategies.composite
    def instance(draw: DrawFn) -> Instance:
        seed, number = draw(strategies.integers(0, 2**32)), draw(strategies.integers(0, _LAST_CASE))
        case = _load(_native.generate(listed, seed, number, max_items))
        # Few of these bytes are 0 when they are drawn, and Hypothesis shrinks them to 0.
        kept = draw(strategies.binary(min_size=max_items, max_size=max_items))
        case["items"] = [row for row, is_kept in zip(case["items"], kept, strict=False) if is_kept]
        groups = {row.get("group") for row in case["items"]}
        if limits := {group: limit for group, limit in case.pop("limits", {}).items() if group in groups}:
            case["limits"] = limits
        return case

    return instance()


def difftest(
    solver: Callable[[Instance], _Packing],
    *,
    optimal: bool = False,
    epsilon: _Number | None = None,
    features: str | Iterable[str] = "groups,fractions",
    families: str | Iterable[str] = (),
    packing_lists: Literal["items", "sizes"] | None = None,
    cases: int = 2000,
    max_items: int = 30,
    seed: int = 0,
    timeout: float = 5,
    time_limit: float = 60,
) -> int:
    """Hunts for an instance that the solver gets wrong, as `cliquepack difftest` does, but in this process.

    Raises `Counterexample` with the first one, shrunk. Otherwise returns how many cases passed, with a warning if the
    time limit came first. `timeout` is for one call of the solver, and works on Unix in the main thread.
    """
    __tracebackhide__ = True

    def ask(text: str) -> tuple[str, object]:
        instance = _load(text)
        try:
            with _alarm(timeout):
                return "packing", solver(instance)
        except _Alarm:
            return "hang", f"no answer in {timeout} s"
        except (Exception, SystemExit):  # noqa: BLE001
            return "crash", traceback.format_exc().rstrip()

    hunt = {
        "optimal": optimal,
        "epsilon": epsilon,
        "seed": seed,
        "time_limit": time_limit,
        "packing_lists": packing_lists,
    }
    passed, summary, finding = _native.hunt(ask, ",".join(_names(features)), _names(families), cases, max_items, **hunt)
    if finding is not None:
        error = Counterexample(summary)
        error.fault, error.family, error.instance, error.passed = finding[0], finding[1], _load(finding[2]), passed
        raise error
    if passed < cases:
        warnings.warn(summary, stacklevel=2)
    return passed


def _names(names: str | Iterable[str]) -> list[str]:
    return [name for name in names.split(",") if name] if isinstance(names, str) else list(names)


def _load(text: str) -> Instance:
    """Only names begin with a letter; any other string is a long number."""

    def exact(value: object) -> object:
        return _native.number(value) if isinstance(value, str) and value[0].isdigit() else value

    instance: Instance = json.loads(
        text, parse_float=Fraction, object_hook=lambda fields: {key: exact(value) for key, value in fields.items()}
    )
    return instance


class _Alarm(BaseException):
    """No `except Exception` of the solver's catches this."""


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Raises `_Alarm` in the block after so long. An outer timer, such as pytest-timeout's, goes on afterwards."""
    can_ring = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not can_ring or seconds > threading.TIMEOUT_MAX or signal.getsignal(signal.SIGALRM) is None:
        yield
        return

    def ring(*_: object) -> None:
        raise _Alarm

    soon, start = 1e-6, time.monotonic()
    outer_delay, outer_interval = signal.setitimer(signal.ITIMER_REAL, 0)
    outer_handler = signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, max(seconds, soon))
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, outer_handler)
        if outer_delay:
            signal.setitimer(signal.ITIMER_REAL, max(outer_delay - (time.monotonic() - start), soon), outer_interval)
