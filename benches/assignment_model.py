"""What a user would write instead of cliquepack: the assignment model on OR-Tools CP-SAT."""

import time
from collections import defaultdict
from dataclasses import dataclass

from instances import Instance
from ortools.sat.python import cp_model


@dataclass(frozen=True)
class Attempt:
    """One run of CP-SAT. Its seconds leave out building the model, and are the cap if it proved nothing."""

    bins: int
    optimal: bool
    seconds: float


def solve(instance: Instance, hint: list[int], workers: int, cap: float) -> Attempt:
    """Minimises the bins, starting from `hint`, which gives each item's bin."""
    items, bins = range(len(hint)), range(max(hint) + 1)
    members = defaultdict(list)
    for item, group in enumerate(instance.groups):
        if group is not None:
            members[group].append(item)

    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in bins]
    holds = [[model.new_bool_var("") for _ in items] for _ in bins]
    for item in items:
        model.add_exactly_one(holds[b][item] for b in bins)
    for b in bins:
        load = cp_model.LinearExpr.weighted_sum(holds[b], instance.sizes)
        model.add(load <= instance.capacity * used[b])
        for replicas in members.values():
            model.add_at_most_one(holds[b][item] for item in replicas)
        if b > 0:
            model.add_implication(used[b], used[b - 1])
        model.add_hint(used[b], True)
        for item in items:
            model.add_hint(holds[b][item], hint[item] == b)
    count = cp_model.LinearExpr.sum(used)
    model.add(count >= instance.trivial_bound())
    model.minimize(count)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = cap
    solver.parameters.num_workers = workers
    start = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - start
    if status == cp_model.OPTIMAL:
        return Attempt(round(solver.objective_value), True, min(seconds, cap))
    if status == cp_model.FEASIBLE:
        return Attempt(round(solver.objective_value), False, cap)
    if status == cp_model.UNKNOWN:
        return Attempt(len(bins), False, cap)
    raise RuntimeError(
        f"CP-SAT answered {solver.status_name(status)} to a model with a feasible hint"
    )
