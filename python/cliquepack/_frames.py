"""Plain lists from the containers of NumPy, pandas and polars, none of which has to be installed."""

import sys
from typing import Any, NamedTuple

from cliquepack import _native
from cliquepack._errors import InputError


class Table(NamedTuple):
    """A frame. A missing cell is None."""

    headings: list[str]
    columns: list[list[object]]
    labels: list[object] | None
    """The names of the rows, if they are more than their positions."""


def _is(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _is_narrow(container: Any) -> bool:
    """Whether `tolist` would widen its floats, after which 0.1 is no longer their shortest decimal."""
    return str(container.dtype).lower().startswith(("float16", "float32", "halffloat", "float["))


def _cells(column: Any) -> list[object]:
    if _is(column, "polars", "Series"):
        return list((column.cast(str) if _is_narrow(column) else column).to_list())
    cells = column.fillna(0).to_numpy() if _is_narrow(column) else column.tolist()
    return [None if is_missing else cell for cell, is_missing in zip(cells, column.isna(), strict=True)]


def _labels(container: Any) -> list[object] | None:
    labels = list(container.index.tolist())
    return None if labels == list(range(len(labels))) else labels


def _heading(name: object) -> str:
    """A number would be taken for the first item."""
    try:
        _native.number(str(name))
    except InputError:
        return str(name)
    return f"column {name}"


def table(value: Any) -> Table | None:
    """A frame as a table, or None for anything else. A named index is a column too."""
    if _is(value, "polars", "LazyFrame"):
        value = value.collect()
    if _is(value, "polars", "DataFrame"):
        return Table(list(map(_heading, value.columns)), [_cells(column) for column in value.get_columns()], None)
    if not _is(value, "pandas", "DataFrame"):
        return None
    levels = [name for name in value.index.names if name is not None and name not in value.columns]
    named = list((value.reset_index(levels) if levels else value).items())
    return Table([_heading(name) for name, _ in named], [_cells(column) for _, column in named], _labels(value))


def rows(value: Any) -> Any:
    """A series or an array as a list of sizes or of rows. Anything else stays as it is."""
    if _is(value, "numpy", "ndarray"):
        return list(value) if _is_narrow(value) else value.tolist()
    if _is(value, "pandas", "Series") and (labels := _labels(value)) is not None:
        return [{"id": label, "size": size} for label, size in zip(labels, _cells(value), strict=True)]
    return _cells(value) if _is(value, "pandas", "Series") or _is(value, "polars", "Series") else value
