"""Telling comments from the rows and headers that only start like them."""

import re

from prefmoo_lite.files.grid import SAMPLE, Grid, Line, option
from prefmoo_lite.files.numerals import is_number

# "#3" and "#blue" may name a table's first row; "# seed" and "#" do not.
_PROSE = re.compile(r"(?:#+|%+|//)(?:\s+\D|$)")


def without_comments(grid: Grid, numeric: list[int], width: int, header: int | None) -> list[Line]:
    """A line that starts like a comment stays if it is a row named "#1" or a header "#"."""
    kept: list[Line] = []
    rescued = []
    for line, following in zip(grid.lines, [*grid.lines[1:], None]):
        fits = line.commented and len(line.cells) == width and grid.separator != " "
        is_row = fits and _is_row(line, numeric, is_first=not kept)
        is_header = fits and following is not None and _is_header(line, following, numeric)
        if not line.commented or is_row or is_header or line.number == header:
            kept.append(line)
        if is_row:
            rescued.append(line)
    if rescued:
        first = rescued[0]
        grid.notes.append(
            f"line {first.number} was read as a row named {first.cells[0]!r}, not as a comment"
        )
    return kept


def _is_row(line: Line, numeric: list[int], is_first: bool) -> bool:
    name = line.cells[0]
    if 0 in numeric or (is_first and (_PROSE.match(name) or re.search("[:=]", name))):
        return False
    return all(is_number(line.cell(i)) for i in numeric)


def _is_header(line: Line, following: Line, numeric: list[int]) -> bool:
    """Headings, not settings, straight above a row whose first cell can name it."""
    name = following.cells[0]
    return (
        line.cells[0] == "#"
        and line.filled == len(line.cells) > 2
        and not any(is_number(cell) or re.search(r"[:=](?: |$)", cell) for cell in line.cells)
        and any(is_number(following.cell(i)) for i in numeric)
        and not _PROSE.match(name)
        and (name.isdecimal() or not is_number(name))
    )


def commented_header(grid: Grid, rows: list[Line], header: int | None) -> Line | None:
    """The "# cost,weight" that np.savetxt writes; in white-space files it could be any remark."""
    above = [
        line for line in grid.lines[:SAMPLE] if line.commented and line.number == rows[0].number - 1
    ]
    if header is not None or not above:
        return None
    names = [name for name in uncommented(above[0]) if name != "#"]
    if len(names) != len(rows[0].cells) or any(map(is_number, names)):
        return None
    if grid.separator != " " and all(name.lstrip("% ").isidentifier() for name in names):
        return above[0]._replace(cells=names, commented=False)
    grid.notes.append(
        f"line {above[0].number} was read as a comment; "
        f"if it names the columns, use {option('header', above[0].number)}"
    )
    return None


def uncommented(line: Line) -> list[str]:
    first, *rest = line.cells
    return [first.lstrip("#/ ") or first, *rest] if line.commented else line.cells
