import io
import warnings

import openpyxl

import prefmoo_lite as pm


def read(content, **options):
    with warnings.catch_warnings(action="ignore"):
        return pm.read_front(
            io.BytesIO(content.encode() if isinstance(content, str) else content), **options
        )


def noted(content, **options):
    """The frame, and its notes as one text. A slash between spaces separates lines."""
    if isinstance(content, str):
        content = content.replace(" / ", "\n").encode()
    with warnings.catch_warnings(record=True, action="always") as notes:
        frame = pm.read_front(io.BytesIO(content), **options)
    return frame, "\n".join(str(note.message) for note in notes)


def xlsx(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()
