"""Write a table as CSV, TSV or xlsx, atomically, with text kept as text."""

import os
import re
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from prefmoo_lite._storing import atomic_write
from prefmoo_lite.files.numerals import is_number
from prefmoo_lite.files.units import as_quantity, is_known_unit
from prefmoo_lite.files.workbook import Stored

SUFFIXES = (".csv", ".tsv", ".xlsx")
_FORMULA = re.compile(r"\s*[=+\-@].", re.DOTALL)
_LONGEST_CELL = 32_767


def as_csv(table: pd.DataFrame, separator: str = ",") -> str:
    return table.to_csv(index=False, sep=separator, lineterminator="\n")


def looks_like_formula(text: str) -> bool:
    if not _FORMULA.match(text) or is_number(text):
        return False
    # -5% and -$3 are amounts, and must read back as such.
    quantity = as_quantity(text)
    return quantity is None or not (quantity.unit == "" or is_known_unit(quantity.unit))


def write_table(table: pd.DataFrame, path: str | os.PathLike[str]) -> list[str]:
    """Returns notes for the user. The suffix of ``path`` chooses the format."""
    suffix = Path(path).suffix.lower()
    with atomic_write(path) as file:
        if suffix == ".xlsx":
            _write_workbook(table, file)
            return []
        guarded, count = _guard_formulas(table)
        file.write(as_csv(guarded, "\t" if suffix == ".tsv" else ",").encode())
    note = (
        f"put ' before {count} cells that a spreadsheet would run as formulas; "
        "write an .xlsx file to keep them unchanged"
    )
    return [note] if count else []


def _guard_formulas(table: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """CSV has no types, and a leading apostrophe is its only way to say "this is text"."""
    count = 0

    def guard(value: Any) -> Any:
        nonlocal count
        risky = isinstance(value, str) and looks_like_formula(value)
        count += risky
        return f"'{value}" if risky else value

    guarded = table.copy()
    for name in table.select_dtypes(exclude="number"):
        guarded[name] = table[name].map(guard)
    return guarded.rename(columns=guard), count


def _write_workbook(table: pd.DataFrame, file: BinaryIO) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    rows = [list(table.columns), *table.itertuples(index=False)]
    for text in (value for row in rows for value in row if isinstance(value, str)):
        if len(text) > _LONGEST_CELL or ILLEGAL_CHARACTERS_RE.search(text):
            raise ValueError(f"xlsx cannot hold the text {text[:30]!r}; write CSV instead")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("solutions")

    def cell(value: Any) -> Any:
        if isinstance(value, Stored):
            return float(value)
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        typed = WriteOnlyCell(sheet, value)
        typed.data_type = "s"
        return typed

    for row in rows:
        sheet.append([cell(value) for value in row])
    book.save(file)
