"""The Markdown tables that sum up a run."""

import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from attempt import Attempt
from trial import PHASES, Product, Trial

# A check is quick enough if it takes less than this, or no longer than the search.
QUICK_CHECK_SECONDS = 0.1


@dataclass(frozen=True)
class Result:
    """One instance on cliquepack and on each rival. `part` names its row in the tables."""

    part: str
    trial: Trial
    rivals: dict[str, Attempt]


Column = Callable[[list[Result]], object]


def print_table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, cells)) + " |")
    print()


def print_parts(results: list[Result], columns: dict[str, Column]) -> None:
    parts: dict[str, list[Result]] = {}
    for result in results:
        parts.setdefault(result.part, []).append(result)
    sets = [*sorted(parts.items()), ("all", results)]
    rows = ([name, len(some), *(of(some) for of in columns.values())] for name, some in sets)
    print_table(["Set", "Instances", *columns], rows)


def count(test: Callable[[Trial], object]) -> Column:
    return lambda some: sum(1 for result in some if test(result.trial))


def figure(pick: Callable[[list[float]], float], value: Callable[[Trial], float | None]) -> Column:
    """A figure over the runs that have the value, to three digits."""

    def column(some: list[Result]) -> str:
        values = [v for result in some if (v := value(result.trial)) is not None]
        return f"{float(f'{pick(values):.3g}'):g}" if values else ""

    return column


def summarise(product: Product, results: list[Result]) -> None:
    def in_time(trial: Trial) -> bool:
        return trial.proven and trial.seconds <= product.time_limit

    def gap(trial: Trial) -> float | None:
        return float(100 * (trial.cost / trial.lower_bound - 1)) if trial.lower_bound else None

    columns = {
        f"Proven in {product.time_limit:g} s": count(in_time),
        "Proven in 1 s": count(lambda trial: trial.proven and trial.seconds <= 1),
        "Widest gap": figure(max, lambda trial: float(trial.cost - trial.lower_bound)),
        "Widest gap, %": figure(max, gap),
        "Median s": figure(statistics.median, lambda trial: trial.seconds),
        "Longest s": figure(max, lambda trial: trial.seconds),
        "Longest check s": figure(max, lambda trial: trial.check_seconds),
        "Peak MB": figure(max, lambda trial: trial.megabytes),
        "Faults": count(lambda trial: trial.fault),
    }
    if product.mode == "optimum" and any(r.trial.record_seconds for r in results):
        columns |= {
            "Record: proven": count(lambda trial: trial.record_seconds is not None),
            "Its median s": figure(statistics.median, lambda t: t.record_seconds),
            "Its longest s": figure(max, lambda trial: trial.record_seconds),
        }
    print_parts(results, columns)
    if product.mode == "solve":
        summarise_scheme(results)

    misses = [
        [t.file, t.cost, t.lower_bound, f"{t.seconds:.2f}", f"{t.check_seconds:.3f}", t.fault]
        for t in (result.trial for result in results)
        if not in_time(t) or t.check_seconds > max(t.search_seconds, QUICK_CHECK_SECONDS)
    ]
    if misses:
        print_table(["Unproven, or slow to check", "Cost", "Bound", "Seconds", "Check s", "Fault"], misses)


def summarise_scheme(results: list[Result]) -> None:
    def did_work(phase: str) -> Column:
        return count(lambda trial: phase in trial.phases.split())

    columns = {
        "Scheme's bins meet the bound": count(lambda trial: trial.scheme_meets_bound),
        "Guess from the LP": count(lambda trial: trial.guess_source == "lp"),
        "Scheme's packing": count(lambda trial: trial.packing_source == "scheme"),
        "Guarantees nothing": count(lambda trial: trial.vacuous),
    }
    print_parts(results, columns | {phase: did_work(phase) for phase in PHASES})


def compare(product: Product, results: list[Result], cap: float) -> None:
    """A solver that has proven nothing counts with its whole time limit."""

    def ours(trial: Trial) -> float:
        return trial.seconds if trial.proven else max(trial.seconds, product.time_limit)

    def theirs(attempt: Attempt) -> float:
        return min(attempt.seconds, cap) if attempt.optimal else cap

    def of_rival(name: str) -> dict[str, Column]:
        def ratio(some: list[Result]) -> str:
            ratios = (theirs(r.rivals[name]) / ours(r.trial) for r in some)
            return f"{statistics.geometric_mean(ratios):.1f}"

        return {
            f"{name}: optimal": lambda some: sum(r.rivals[name].optimal for r in some),
            f"{name}: times as long": ratio,
        }

    columns = {
        "cliquepack: optimal": count(lambda trial: trial.proven),
        "Geometric mean s": figure(statistics.geometric_mean, ours),
    }
    for name in results[0].rivals:
        columns |= of_rival(name)
    print(f"Each rival is stopped at {cap:g} s. The ratios are geometric means.\n")
    print_parts(results, columns)
