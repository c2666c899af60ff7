"""A file's cells as text, before anything is known about their meaning; and the limits on size."""

import shlex
from dataclasses import dataclass, field
from typing import NamedTuple

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 20_000_000
MAX_LINE = 5_000_000
# How many lines are looked at to find the separator and the header.
SAMPLE = 300
NAME_THEM = "name the objectives with --objectives (in Python, objectives=[...])"


def option(name: str, value: int | str) -> str:
    """How to set one of the reader's options, for a message that a shell or Python may show."""
    typed = shlex.quote(str(value))
    return f"--{name} {typed} (in Python, {name}={value!r})"


class Line(NamedTuple):
    number: int
    cells: list[str]
    commented: bool = False

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass
class Grid:
    lines: list[Line]  # without the empty ones
    separator: str  # " " stands for any white space, and "" for a workbook
    notes: list[str] = field(default_factory=list)
    # What is wrong with the file as a whole, and so the likely cause of any refusal.
    flaw: str = ""
    header: int | None = None  # the header's line, if the format marks it


def check_size(rows: int, columns: int = 0, cells: int = 0) -> None:
    limits = (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    )
    for count, limit, what in limits:
        if count > limit:
            raise ValueError(f"it has more than the limit of {limit:,} {what}")
