"""The rows of a data folder's reference.csv, and instances in cliquepack's JSON form."""

import csv
import json
import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path


@dataclass(frozen=True)
class Reference:
    """What is known of an instance: lower <= optimum <= upper."""

    file: str
    capacity: str
    lower: int
    upper: int

    @property
    def folder(self) -> str:
        return self.file.split("/")[0]


def read_references(data: Path) -> list[Reference]:
    with (data / "reference.csv").open(newline="", encoding="utf-8-sig") as table:
        return [
            Reference(
                row["file"], row["capacity"], int(row["lower"]), int(row["upper"])
            )
            for row in csv.DictReader(table)
        ]


@dataclass(frozen=True)
class Instance:
    """Items by decreasing size, on a common denominator."""

    capacity: int
    sizes: list[int]
    groups: list[str | None]

    @staticmethod
    def parse(text: str) -> "Instance":
        """Reads the output of `cliquepack convert`."""
        document = json.loads(text, parse_float=Fraction)
        capacity = Fraction(document["capacity"])
        items: list[tuple[Fraction, str | None]] = []
        for row in document["items"]:
            items += [(Fraction(row["size"]), row.get("group"))] * int(
                row.get("count", 1)
            )
        items.sort(key=lambda item: -item[0])
        scale = math.lcm(capacity.denominator, *{size.denominator for size, _ in items})
        sizes = [int(size * scale) for size, _ in items]
        return Instance(int(capacity * scale), sizes, [group for _, group in items])

    def trivial_bound(self) -> int:
        """The better of total size and largest group."""
        members = Counter(group for group in self.groups if group is not None)
        return max([-(-sum(self.sizes) // self.capacity), *members.values()])

    def first_fit_decreasing(self) -> list[int]:
        """The bin of each item."""
        free: list[int] = []
        used: set[tuple[str | None, int]] = set()
        homes = []
        for size, group in zip(self.sizes, self.groups, strict=True):
            fitting = (
                b
                for b, room in enumerate(free)
                if room >= size and (group, b) not in used
            )
            home = next(fitting, len(free))
            if home == len(free):
                free.append(self.capacity)
            free[home] -= size
            if group is not None:
                used.add((group, home))
            homes.append(home)
        return homes
