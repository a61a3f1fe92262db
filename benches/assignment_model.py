"""What a user would write instead of cliquepack: the assignment model on OR-Tools CP-SAT."""

import time
from collections import defaultdict

from attempt import Attempt, serve
from instances import Instance, Kind
from ortools.sat.python import cp_model

# A model with more variables than this takes over a minute to build, so it is not tried.
MOST_VARIABLES = 2_000_000


def solve(instance: Instance, workers: int, cap: float) -> Attempt:
    """Minimises the cost, starting from first-fit decreasing. Building the model is not timed."""
    rows = instance.rows
    if instance.trivial_bound() * len(rows) > MOST_VARIABLES * max(kind.cost for kind in instance.kinds):
        return Attempt(note="the model is too large")
    hint = instance.first_fit_decreasing()

    def most_bins(kind: Kind) -> int:
        most = instance.items() if kind.count is None else kind.count
        return min(most, instance.cost(hint) // kind.cost) if hint and kind.cost else most

    supplies = [most_bins(kind) for kind in instance.kinds]
    if sum(supplies) * len(rows) > MOST_VARIABLES:
        return Attempt(note="the model is too large")
    members = defaultdict(list)
    for number, row in enumerate(rows):
        members[row.group].append(number)

    model = cp_model.CpModel()
    total, weighted = cp_model.LinearExpr.sum, cp_model.LinearExpr.weighted_sum
    sizes = list(zip(*(row.size for row in rows), strict=True))
    bins, costs = [], []
    for index, (kind, supply) in enumerate(zip(instance.kinds, supplies, strict=True)):
        hinted = [some.rows for some in hint or [] if some.kind == index]
        used = [model.new_bool_var("") for _ in range(supply)]
        for place, is_used in enumerate(used):
            copies = [model.new_int_var(0, row.count, "") for row in rows]
            for column, capacity in zip(sizes, kind.capacity, strict=True):
                model.add(weighted(copies, column) <= capacity * is_used)
            for number in (n for n, row in enumerate(rows) if not any(row.size)):
                model.add(copies[number] <= rows[number].count * is_used)
            for group, limit in instance.limits.items():
                model.add(total([copies[n] for n in members[group]]) <= limit)
            if place > 0:
                model.add_implication(is_used, used[place - 1])
            if hint:
                model.add_hint(is_used, place < len(hinted))
                for number, variable in enumerate(copies):
                    held = hinted[place][number] if place < len(hinted) else 0
                    model.add_hint(variable, held)
            bins.append(copies)
            costs.append(kind.cost * is_used)
    for number, row in enumerate(rows):
        model.add(total([copies[number] for copies in bins]) == row.count)
    model.add(total(costs) >= instance.trivial_bound())
    model.minimize(total(costs))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = cap
    solver.parameters.num_workers = workers
    start = time.perf_counter()
    status = solver.solve(model)
    seconds = time.perf_counter() - start
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        cost = round(solver.objective_value)
        return Attempt(cost, status == cp_model.OPTIMAL, seconds)
    return Attempt(note=solver.status_name(status).lower())


if __name__ == "__main__":
    serve(solve)
