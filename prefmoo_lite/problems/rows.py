"""Reading a caller's table: which column is which, and which row belongs to which design."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from prefmoo_lite._checks import as_floats
from prefmoo_lite._types import Floats, Ints

# How far a row's variable may lie from its design's, as a share of its range: sheets round.
_ROUNDING = 0.01


class Layout(NamedTuple):
    """The names by which a problem's tables are read."""

    objectives: tuple[str, ...]
    variables: tuple[str, ...]
    widths: Floats  # of each variable's range


def columns_of(table: Any) -> dict[Any, Any] | None:
    """The columns of a table of any library, or the fields of a record; None if it has no names."""
    if _is_plain(table):
        return None
    if isinstance(table, Mapping):
        return dict(table)
    if hasattr(table, "_asdict"):
        return dict(table._asdict())
    if isinstance(table, list | tuple):
        first = columns_of(table[0]) if table and not np.isscalar(table[0]) else None
        records = [columns_of(row) or {} for row in table] if first else []
        shared = [name for name in first or () if all(name in record for record in records)]
        return {name: [record[name] for record in records] for name in shared} or None
    names = getattr(getattr(table, "dtype", None), "names", None)
    # Arrow has column_names, pandas has keys for a frame and a Series alike, polars has columns.
    for attribute in () if names else ("keys", "column_names", "columns"):
        if hasattr(table, attribute):
            names = table.keys() if attribute == "keys" else getattr(table, attribute)
            break
    if names is None or not any(isinstance(name, str) for name in names):
        return None
    return {name: table[name] for name in names}


def named(columns: Mapping[Any, Any], names: Sequence[str]) -> list[Any] | None:
    """The columns with these names, or else with these but for case and spaces round them."""
    if all(name in columns for name in names):
        return [columns[name] for name in names]
    alike = {tidy(name): column for name, column in columns.items()}
    distinct = len(alike) == len(columns) and len({*map(tidy, names)}) == len(names)
    if distinct and all(tidy(name) in alike for name in names):
        return [alike[tidy(name)] for name in names]
    return None


def tidy(name: Any) -> str:
    return str(name).strip().casefold()


def side_by_side(columns: Sequence[Any], what: str) -> Floats:
    return np.ascontiguousarray(as_floats([as_floats(c, what) for c in columns], what).T)


def designs_in(table: Any, variables: Sequence[str], what: str) -> Floats | None:
    """The designs of a table that has a column, or a level of its index, for each variable."""
    columns, index = columns_of(table) or {}, index_of(table)
    for name in set(variables).intersection(getattr(index, "names", ())):
        columns.setdefault(name, index.get_level_values(name))
    if not all(name in columns for name in variables):
        return None
    return side_by_side([columns[name] for name in variables], what)


def index_of(table: Any) -> Any:
    """The row labels of a pandas table or column; None for anything else."""
    index = getattr(table, "index", None)
    return index if hasattr(index, "is_unique") else None


def in_order_of(
    X: Floats, given: Mapping[str, tuple[Any, Floats]], layout: Layout, told: bool
) -> list[Floats]:
    """The values read from each table, with a row for each design in turn. Doubt is refused.

    Unless ``told``, the tables come from a function, which may report a design that it repaired.
    """
    tables = {what: table for what, (table, _) in given.items()}
    if (len(X) == 1 and not told) or all(map(_is_plain, tables.values())):
        return [values for _, values in given.values()]
    matched = {what: _matched(*pair, X, layout, what, told) for what, pair in given.items()}
    leader = next((what for what, order in matched.items() if order is not None), "")
    ordered = []
    for what, (table, values) in given.items():
        order = matched[what]
        if order is None and leader and _share_telling_labels(table, tables[leader]):
            order = matched[leader]
        elif order is None:
            if leader and np.any(matched[leader] != np.arange(len(X))):
                raise ValueError(
                    f"the rows of {leader} are in another order than the designs, and nothing "
                    f"shows whether those of {what} are too: give {what} the columns "
                    f"{list(layout.variables)} as well"
                )
            for column in table.values() if isinstance(table, Mapping) else (table,):
                _check_labels(index_of(column), what, told)
        ordered.append(values if order is None else values[order])
    return ordered


def _is_plain(table: Any) -> bool:
    return type(table) is np.ndarray and not table.dtype.names


def _matched(
    table: Any, values: Floats, X: Floats, layout: Layout, what: str, told: bool
) -> Ints | None:
    """Each design's row, if the table holds the variables."""
    held = designs_in(table, layout.variables, f"the variables of {what}")
    if held is None or held.shape != X.shape:
        return None
    order = np.arange(len(X))
    if np.array_equal(held, X):
        return order
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial import KDTree, distance

    widths = np.where(layout.widths > 0, layout.widths, 1)
    rows, designs = np.nan_to_num(held / widths).clip(-1e100, 1e100), X / widths
    best = KDTree(rows).query(designs)[1]
    if len(np.unique(best)) < len(X):
        best = linear_sum_assignment(distance.cdist(designs, rows, "sqeuclidean"))[1]
    # Rounding can make rows equal, and then the table's own order is as good as any.
    order = order if np.array_equal(rows[best], rows) else best
    close = (np.abs(held[order] - X) <= _ROUNDING * widths).all(axis=1)
    if not close.all():
        if not told:
            return None
        row, design = order[close.argmin()], X[close.argmin()]
        raise ValueError(
            f"row {row} of {what}, with the variables {held[row].tolist()}, is not for a design "
            f"that was asked, or repeats one; no row is for {design.tolist()}"
        )
    if order is best:
        _check_told_apart(held[order], values[order], X, order, what)
    return order


def _check_told_apart(held: Floats, values: Floats, X: Floats, order: Ints, what: str) -> None:
    first: dict[bytes, int] = {}
    for design, row in enumerate(held + 0.0):
        twin = first.setdefault(row.tobytes(), design)
        # Which is which does not matter if the designs or the values agree to a file's digits.
        if not any(np.allclose(a[twin], a[design], 1e-12, 0, equal_nan=True) for a in (X, values)):
            raise ValueError(
                f"rows {order[twin]} and {order[design]} of {what} have the same variables, "
                f"{row.tolist()}, but stand for different designs: write more digits, or keep "
                "the rows in the order of the designs"
            )


def _share_telling_labels(table: Any, other: Any) -> bool:
    """Labels in rising order tell nothing, since pandas gives them to any new table."""
    index, others = index_of(table), index_of(other)
    if index is None or others is None:
        return False
    return index.is_unique and not index.is_monotonic_increasing and index.equals(others)


def _check_labels(index: Any, what: str, told: bool) -> None:
    """Labels out of order may number the designs, or be left over from another table."""
    if index is None or not index.is_unique:
        return
    numbers = [re.fullmatch(r"(\D*)(\d+)(?:\.0)?", str(label)) for label in index]
    if not all(numbers) or len({number[1] for number in numbers if number}) > 1:
        return
    labels = [int(number[2]) for number in numbers if number]
    if labels == sorted(labels):
        return
    doubt = f"the index of {what} is out of order, starting {index[:4].tolist()}"
    advice = (
        "Sort the rows by it if it numbers the designs, use .reset_index(drop=True) if they are "
        "in the designs' order already, or add the variables' columns"
    )
    if max(labels) - min(labels) < len(labels) and (told or min(labels) <= 1):
        raise ValueError(f"{doubt}, so values could meet the wrong designs. {advice}")
    if told:
        warnings.warn(f"{doubt}; its rows were read by position. {advice}", stacklevel=2)
