"""The cells of an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
import zlib
from typing import Any

from prefmoo_lite.files.grid import MAX_UNPACKED_BYTES, SAMPLE, Grid, Line, check_size, option
from prefmoo_lite.files.numerals import starts_comment
from prefmoo_lite.files.units import as_quantity

# A formula with no value after it. One whose value is the empty text has t="str".
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


class Stored(str):
    """A cell that the workbook stores as a number, so that its decimal mark is not in doubt."""


def read_workbook(data: bytes, sheet: str | None, notes: list[str]) -> Grid:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ValueError(
                    f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
                )
            flaw = _uncomputed_formulas(archive)
        notes += [flaw] if flaw else []
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; we read only values.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return Grid(_choose_sheet(book.worksheets, sheet, notes), "", notes, flaw)
    except (zipfile.BadZipFile, zlib.error, KeyError, OSError, SyntaxError, TypeError, EOFError):
        raise ValueError("it is not an xlsx workbook, or it is damaged") from None


def _uncomputed_formulas(archive: zipfile.ZipFile) -> str:
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and (found := _UNCOMPUTED.search(archive.read(name))):
            return (
                f"its formulas, such as that in {found[1].decode()}, have no stored values; "
                "open it in a spreadsheet program and save it again"
            )
    return ""


def _choose_sheet(sheets: list[Any], wanted: str | None, notes: list[str]) -> list[Line]:
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.casefold() == wanted.casefold():
                return _lines(sheet)
        raise ValueError(f"it has no sheet {wanted!r}; its sheets are {titles}")
    lines: list[Line] = []
    for sheet in sorted(sheets, key=lambda sheet: sheet.sheet_state != "visible"):
        lines = _lines(sheet)
        if any(sum(map(bool, map(as_quantity, line.cells))) >= 2 for line in lines[:SAMPLE]):
            if len(sheets) > 1:
                other = next(title for title in titles if title != sheet.title)
                notes.append(
                    f"read the sheet {sheet.title!r} of {titles}; "
                    f"to read another, name it, as in {option('sheet', other)}"
                )
            break
    return lines


def _lines(sheet: Any) -> list[Line]:
    # Some programs write a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    lines: list[Line] = []
    n_cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = [_as_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            n_cells += len(cells)
            check_size(len(lines) - SAMPLE, len(cells), n_cells)
            lines.append(Line(number, cells, cells[0].startswith("#") and starts_comment(cells[0])))
    return lines


def _as_text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value).strip()
