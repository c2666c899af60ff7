"""Splitting text into cells: finding the separator, and telling comments from rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from prefmoo_lite.files.grid import MAX_COLUMNS, MAX_LINE, SAMPLE, Grid, Line, check_size
from prefmoo_lite.files.markdown import bare_number, read_markdown
from prefmoo_lite.files.numerals import is_number, starts_comment
from prefmoo_lite.files.units import is_meant_as_number

_SEPARATORS = ("\t", ";", "|", ",", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?=\r|\n)', re.IGNORECASE)
_WORD = re.compile(r'"((?:[^"]|"")*)"|([^ \t\r\n]+(?: ± [^ \t\r\n]+)?)')
_OTHER_FORMATS = {
    "JSON": re.compile(r'\s*(?:\[\s*)?\{\s*"|\s*\[\s*\['),
    "HTML or XML": re.compile(r"\s*<(?:!doctype|html|table|\?xml)", re.IGNORECASE),
}


def split_text(text: str, separator: str | None, header: int | None, notes: list[str]) -> Grid:
    _check_line_lengths(text)
    # A carriage return doubled by a text-mode write is not an empty row.
    check_size(max(text.count("\n"), text.count("\r") - text.count("\r\r\n")) - SAMPLE)
    if declared := _DECLARED.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    if separator in (None, "|") and (grid := read_markdown(text, header, notes)):
        return grid
    separator = separator or _find_separator(text)
    check_size(0, cells=0 if separator == " " else text.count(separator))
    lines: list[Line] = []
    n_cells = 0
    for line in _lines(text, separator):
        n_cells += len(line.cells)
        check_size(len(lines) - SAMPLE, len(line.cells), n_cells)
        lines.append(line)
    other = next((name for name, start in _OTHER_FORMATS.items() if start.match(text)), None)
    return Grid(lines, separator, notes, f"it looks like {other}; save it as CSV" if other else "")


def _check_line_lengths(text: str) -> None:
    """Hop from line end to line end, as far as the limit allows, without splitting anything."""
    start = 0
    while len(text) - start > MAX_LINE:
        end = max(text.rfind(mark, start, start + MAX_LINE + 1) for mark in "\r\n")
        if end < 0:
            line = text.count("\n", 0, start) + 1
            raise ValueError(f"line {line} is longer than the limit of {MAX_LINE:,} characters")
        start = end + 1


def _find_separator(text: str) -> str:
    """The separator that most regularly gives the most columns of numbers, at least two."""
    best, best_score = ",", (0.0, 0)
    for separator in _SEPARATORS:
        rows = []
        try:
            usable = (line for line in _lines(text, separator) if not line.commented)
            for line in islice(usable, SAMPLE):
                rows.append(line.cells[:50])
        except ValueError:
            # Quotes that break under this separator; the rows before them still count.
            pass
        counts = [sum(map(is_meant_as_number, cells)) for cells in rows]
        # A cell of several numbers shows that white space is what really separates them.
        if not rows or sum(any(map(_is_several_numbers, cells)) for cells in rows) > len(rows) / 2:
            continue
        usual = Counter(min(count, 2) for count in counts if count).most_common(1)
        share = sum(count >= 2 for count in counts) / len(rows)
        score = (float(share >= 0.5) or share, usual[0][0] if usual else 0)
        if score > best_score:
            best, best_score = separator, score
    return best


def _is_several_numbers(cell: str) -> bool:
    parts = cell.split(maxsplit=50)[:50]
    return len(parts) > 1 and not is_number(cell) and all(map(is_number, parts))


def _lines(text: str, separator: str) -> Iterator[Line]:
    source = io.StringIO(text, newline="")
    number = 0
    for raw in source:
        number += 1
        first, commented = number, starts_comment(raw)
        if separator == " ":
            # What follows a lone # is a comment too.
            words = _WORD.finditer(raw if commented else re.split(r"\s#\s", raw)[0])
            cells = [w[2] or w[1].replace('""', '"') for w in islice(words, MAX_COLUMNS + 1)]
        elif '"' not in raw:
            cells = raw.split(separator, MAX_COLUMNS)
        else:
            cells, extra = _quoted_cells(
                raw, iter(()) if commented else source, separator, first, commented
            )
            number += extra
        cells = [cell.strip() for cell in cells]
        if "**" in raw:
            # Pasted from a Markdown table, with the best values still in bold.
            cells = [bare_number(cell) for cell in cells]
        if any(cells):
            yield Line(first, cells, commented)


def _quoted_cells(
    raw: str, rest: Iterator[str], separator: str, number: int, commented: bool
) -> tuple[list[str], int]:
    """One CSV record, which may run on over further lines, and how many of those it took."""
    ran_out = False

    def lines() -> Iterator[str]:
        nonlocal ran_out
        yield raw
        # Not "yield from", which would close the caller's source along with this generator.
        for line in rest:  # noqa: UP028
            yield line
        ran_out = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        ran_out, cells = True, []
    if ran_out and not commented:
        raise ValueError(f"line {number} opens a quote that is never closed")
    return cells, reader.line_num - 1
