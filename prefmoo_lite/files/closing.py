"""The lines that close a table: totals, means and remarks."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from prefmoo_lite.files.grid import Line, option
from prefmoo_lite.files.markdown import without_emphasis
from prefmoo_lite.files.numerals import marks, plain, to_float
from prefmoo_lite.files.units import as_quantity, is_meant_as_number

_TOTAL = r"(?:grand |sub)?totals?|sum"
_STATISTICS: dict[str, list[Callable]] = {
    # A row of totals often gives the mean of a column that makes no sense summed.
    _TOTAL: [np.sum, np.mean],
    r"mean|average|avg": [np.mean],
    r"median": [np.median],
    r"min(?:imum)?": [np.min],
    r"max(?:imum)?": [np.max],
    r"std?\.? ?(?:dev)?": [np.std, lambda values: np.std(values, ddof=min(1, len(values) - 1))],
}


def without_closing(rows: list[Line], numeric: list[int], notes: list[str]) -> list[Line]:
    """A closing row goes only if its numbers are the statistic that it names."""
    is_remark = partial(_is_closing_remark, numeric=numeric)
    start = len(rows)
    while start > 1 and (_statistics(rows[start - 1]) or is_remark(rows[start - 1])):
        start -= 1
    kept = rows[:start]
    for line in rows[start:]:
        if is_remark(line):
            continue
        if any(_sums_up(line, body, numeric) for body in _bodies(kept)):
            break
        notes.append(
            f"line {line.number} was read as a row named {line.cells[0]!r}, since its numbers "
            "are not that statistic of the rows above; to leave it out, give the number of "
            f"closing rows, as in {option('footer', 1)}"
        )
        kept.append(line)
    return kept


def is_remark(line: Line, numeric: list[int]) -> bool:
    """Words where the numbers should be, with too few numbers to be a faulty row."""
    cells = [line.cell(i) for i in numeric]
    if not any(map(is_meant_as_number, cells)):
        return any(cell and not is_meant_as_number(cell) for cell in line.cells)
    return (
        not is_meant_as_number(cells[0]) and bool(cells[0]) and len(line.cells) != numeric[-1] + 1
    )


def _is_closing_remark(line: Line, numeric: list[int]) -> bool:
    """A lone short name is no remark: it is a row that was cut off."""
    is_long = 0 in numeric or len(line.cells[0].split()) > 2
    return line.filled == 1 and is_long and is_remark(line, numeric)


def _is_named(line: Line, pattern: str) -> bool:
    name = without_emphasis(line.cells[0])
    return bool(re.fullmatch(rf"(?:{pattern})[.:]?", name, re.IGNORECASE))


def _statistics(line: Line) -> list[Callable]:
    return next((found for name, found in _STATISTICS.items() if _is_named(line, name)), [])


def _bodies(rows: list[Line]) -> list[list[Line]]:
    """What a closing row may sum up: all rows; or, with subtotals, the others or the last group."""
    totals = [i for i, row in enumerate(rows) if _is_named(row, _TOTAL)]
    if not totals:
        return [rows]
    return [rows, [row for row in rows if not _is_named(row, _TOTAL)], rows[totals[-1] + 1 :]]


def _sums_up(line: Line, body: list[Line], numeric: list[int]) -> bool:
    for position in numeric:
        if (stated := as_quantity(line.cell(position))) is None:
            continue
        found = [as_quantity(row.cell(position)) for row in body]
        above = [quantity.numeral for quantity in found if quantity]
        if not any(
            _agrees(stated.numeral, above, mark, statistic)
            for mark in marks(stated.numeral)
            for statistic in _statistics(line)
        ):
            return False
    return True


def _agrees(stated: str, above: list[str], mark: str, statistic: Callable) -> bool:
    """Whether a numeral is the statistic of those above, to the digits that it shows."""
    if not above or not all(mark in marks(numeral) for numeral in above):
        return False
    digits, _, exponent = plain(stated, mark).lower().partition("e")
    last_digit = float(exponent or 0) - len(digits.partition(".")[2])
    slack = 0.5 * 10.0 ** min(last_digit, 300)
    if statistic is np.sum and last_digit < 0:
        # A spreadsheet adds the values before it rounds them for show.
        slack *= 1 + np.sqrt(len(above))
    with np.errstate(all="ignore"):
        value = statistic([to_float(numeral, mark) for numeral in above])
        return bool(np.isclose(value, to_float(stated, mark), rtol=1e-9, atol=slack))
