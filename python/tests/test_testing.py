"""`cliquepack.testing` passes a correct solver, and catches and shrinks wrong ones."""

import signal
from fractions import Fraction
from typing import Any

import pytest
from hypothesis import HealthCheck, find, given, settings

import cliquepack
from cliquepack.testing import Counterexample, Instance, assert_optimal, assert_within, difftest, instances, sizes

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow])


def exact(instance: Instance) -> list[dict[str, Any]]:
    best = cliquepack.optimum(instance, threads=1)
    return [{"kind": kind, "items": items} for kind, items in zip(best.kinds or [], best.packing or [], strict=True)]


def first_fit_decreasing(instance: Instance) -> list[list[Any]]:
    """It knows nothing of groups, and returns sizes."""
    bins: list[list[Any]] = []
    for size in sorted((row["size"] for row in instance["items"]), reverse=True):
        home = next((held for held in bins if sum(held) + size <= instance["capacity"]), None)
        if home is None:
            bins.append(home := [])
        home.append(size)
    return bins


@SEEDED
@given(instances("all"))
def test_a_correct_solver_passes_on_the_whole_model(instance: Instance) -> None:
    assert_optimal(instance, exact(instance))


@SEEDED
@given(sizes(capacity=20))
def test_a_heuristic_is_within_its_bound(items: list[int]) -> None:
    packing = first_fit_decreasing({"capacity": 20, "items": [{"size": size} for size in items]})
    assert_within(items, packing, Fraction(2, 9), capacity=20, packing_lists="sizes")


def test_the_strategy_finds_and_shrinks_what_a_heuristic_misses() -> None:
    def is_missed(instance: Instance) -> bool:
        return len(first_fit_decreasing(instance)) > len(exact(instance))

    assert len(find(instances("none"), is_missed, settings=SEEDED)["items"]) <= 8


def test_the_assertions_say_what_is_wrong() -> None:
    with pytest.raises(AssertionError, match="The optimum is 1"):
        assert_optimal([3, 4], [[0], [1]], capacity=10)
    with pytest.raises(AssertionError, match="infeasible"):
        assert_within([6, 7], [[0, 1]], capacity=10)


@pytest.mark.parametrize("seed", range(3))
def test_sizes_that_look_like_item_numbers_are_no_finding(seed: int) -> None:
    assert difftest(first_fit_decreasing, epsilon=1, features=(), families="random", cases=300, max_items=3, seed=seed)


def test_difftest_passes_correct_solvers() -> None:
    assert difftest(exact, optimal=True, features="all", cases=100, max_items=10) == 100
    assert difftest(first_fit_decreasing, epsilon="2/9", features=["fractions"], cases=100, max_items=12) == 100


def ignores_groups(instance: Instance) -> Any:
    return exact(instance | {"items": [row | {"group": None} for row in instance["items"]]})


def crashes(instance: Instance) -> Any:
    return 1 / 0 if len(instance["items"]) > 2 else exact(instance)


def hangs(instance: Instance) -> Any:
    while len(instance["items"]) > 1:
        pass
    return exact(instance)


@pytest.mark.parametrize(
    ("solver", "keywords", "fault", "most_items", "cause"),
    [
        (first_fit_decreasing, {"optimal": True, "features": ()}, "outside-bound", 8, "A better packing"),
        (ignores_groups, {"families": "trap"}, "conflict", 2, "g0"),
        (first_fit_decreasing, {"features": (), "packing_lists": "items"}, "unknown", 1, "infeasible"),
        (crashes, {}, "crash", 3, "ZeroDivisionError"),
        (lambda _: None, {}, "garbage", 0, "not NoneType"),
        pytest.param(
            *(hangs, {"timeout": 0.3}, "hang", 2, "0.3 s"),
            marks=pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it takes a Unix timer"),
        ),
    ],
)
def test_difftest_shrinks_a_fault(solver: Any, keywords: Any, fault: str, most_items: int, cause: str) -> None:
    with pytest.raises(Counterexample, match=cause) as caught:
        difftest(solver, **keywords)
    assert caught.value.fault == fault
    assert len(caught.value.instance["items"]) <= most_items


def test_difftest_can_be_interrupted_and_tells_of_its_time_limit() -> None:
    def interrupted(_: Instance) -> Any:
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        difftest(interrupted)
    with pytest.warns(UserWarning, match="undecided"):
        assert difftest(exact, time_limit=0) == 0
    with pytest.raises(cliquepack.InputError, match="no feature"):
        instances("colours")
