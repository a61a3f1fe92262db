"""The rows of a data folder's reference.csv, and instances in cliquepack's JSON form."""

import csv
import json
import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

Vector = tuple[int, ...]


@dataclass(frozen=True)
class Reference:
    """What is known of an instance: lower <= least cost <= upper."""

    file: str
    capacity: str  # for a table, which has none of its own
    lower: Fraction
    upper: Fraction
    record_seconds: float | None  # the best published time to prove the optimum


def read_references(data: Path) -> list[Reference]:
    with (data / "reference.csv").open(newline="", encoding="utf-8-sig") as table:
        return [
            Reference(
                row["file"],
                row.get("capacity", ""),
                Fraction(row["lower"]),
                Fraction(row["upper"]),
                float(row["record_seconds"]) if row.get("record_seconds") else None,
            )
            for row in csv.DictReader(table)
        ]


@dataclass(frozen=True)
class Kind:
    """A kind of bin. `count` is None if there are any number."""

    capacity: Vector
    cost: int
    count: int | None


@dataclass(frozen=True)
class Row:
    """Equal items. `group` is None unless the group has more items than its limit."""

    size: Vector
    count: int
    group: str | None


@dataclass(frozen=True)
class Instance:
    """An instance in whole numbers, with the kerf added and `items_per_bin` as a resource."""

    kinds: list[Kind]
    rows: list[Row]  # by decreasing size
    limits: dict[str, int]
    cost_unit: Fraction

    @staticmethod
    def parse(text: str) -> "Instance":
        """Reads the output of `cliquepack convert`."""
        document = json.loads(text, parse_float=Fraction)
        bins = document.get("bins") or [{"capacity": document["capacity"]}]
        items = [row for row in document["items"] if int(row.get("count", 1))]
        amounts = whole_amounts(
            [kind["capacity"] for kind in bins] + [row["size"] for row in items], Fraction(document.get("kerf", 0))
        )
        capacities, sizes = amounts[: len(bins)], amounts[len(bins) :]
        if most := document.get("items_per_bin"):
            capacities = [(*capacity, int(most)) for capacity in capacities]
            sizes = [(*size, 1) for size in sizes]

        costs = [Fraction(kind.get("cost", 1)) for kind in bins]
        unit = Fraction(1, math.lcm(*(cost.denominator for cost in costs)))
        supplies = [int(kind["count"]) if "count" in kind else None for kind in bins]
        kinds = list(map(Kind, capacities, [int(c / unit) for c in costs], supplies))

        members: Counter[str] = Counter()
        for row in items:
            members[row.get("group", "")] += int(row.get("count", 1))
        stated = document.get("limits", {})
        limits = {group: int(stated.get(group, 1)) for group in members if group}
        limits = {g: limit for g, limit in limits.items() if members[g] > limit}
        counts: Counter[tuple[Vector, str | None]] = Counter()
        for row, size in zip(items, sizes, strict=True):
            group = row["group"] if row.get("group") in limits else None
            counts[size, group] += int(row.get("count", 1))
        rows = [Row(size, count, group) for (size, group), count in counts.items()]
        largest = [max(1, *column) for column in zip(*capacities, strict=True)]
        rows.sort(key=lambda row: -sum(map(Fraction, row.size, largest)))
        return Instance(kinds, rows, limits, unit)

    def items(self) -> int:
        return sum(row.count for row in self.rows)

    def flattened(self) -> "Instance":
        """The same instance with each group as a resource."""
        kinds = [Kind((*kind.capacity, *self.limits.values()), kind.cost, kind.count) for kind in self.kinds]
        rows = [Row((*r.size, *(int(g == r.group) for g in self.limits)), r.count, None) for r in self.rows]
        return Instance(kinds, rows, {}, self.cost_unit)

    def trivial_bound(self) -> int:
        """The best of total size in each resource and largest group, each at the cheapest rate."""
        flat = self.flattened()
        bounds = [0]
        for resource in range(len(flat.kinds[0].capacity)):
            total = sum(row.size[resource] * row.count for row in flat.rows)
            offers = [k for k in flat.kinds if k.capacity[resource]]
            costs = (Fraction(total * k.cost, k.capacity[resource]) for k in offers)
            bounds.append(math.ceil(min(costs, default=Fraction(0))))
        return max(bounds)

    def first_fit_decreasing(self) -> list["Bin"] | None:
        """Opens the largest kind that is left and fits. Gives None if the bins run out."""
        bins: list[Bin] = []
        opened: Counter[int] = Counter()
        kinds = sorted(enumerate(self.kinds), key=lambda k: k[1].capacity, reverse=True)
        for number, row in enumerate(self.rows):
            limit = self.limits[row.group] if row.group else row.count
            left = row.count
            for some in bins:
                left -= some.take(number, row, left, limit)
            for index, kind in kinds:
                while left and opened[index] != kind.count:
                    new = Bin(index, list(kind.capacity), Counter(), Counter())
                    if not new.take(number, row, left, limit):
                        break
                    left -= new.rows[number]
                    opened[index] += 1
                    bins.append(new)
            if left:
                return None
        return bins

    def cost(self, bins: list["Bin"]) -> int:
        return sum(self.kinds[some.kind].cost for some in bins)


@dataclass
class Bin:
    """A bin that first fit has opened, with its copies of each row and its items of each group."""

    kind: int
    room: list[int]
    rows: Counter[int]
    groups: Counter[str | None]

    def take(self, number: int, row: Row, wanted: int, limit: int) -> int:
        """Takes as many of the wanted copies of a row as it can."""
        pairs = list(zip(self.room, row.size, strict=True))
        allowed = limit - self.groups[row.group] if row.group else wanted
        copies = min(wanted, allowed, *(room // size for room, size in pairs if size))
        if copies:
            self.room = [room - copies * size for room, size in pairs]
            self.rows[number] += copies
            self.groups[row.group] += copies
        return copies


def whole_amounts(amounts: list[Any], kerf: Fraction) -> list[Vector]:
    """Adds the kerf, and puts each resource on its common denominator."""
    named = [a if isinstance(a, dict) else {"": a} for a in amounts]
    columns = []
    for name in sorted({name for amount in named for name in amount}):
        column = [Fraction(amount.get(name, 0)) + kerf for amount in named]
        scale = math.lcm(*{value.denominator for value in column})
        columns.append([int(value * scale) for value in column])
    return list(zip(*columns, strict=True))
