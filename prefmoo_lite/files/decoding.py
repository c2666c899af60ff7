"""From a file's bytes to its text."""

import codecs
import re

from prefmoo_lite.files.grid import option

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has a few accents; long runs of high bytes are another script.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_NAME_IT = f"name the file's encoding, as in {option('encoding', 'cp1251')}"


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or _marked_encoding(data) or _unmarked_encoding(data, notes)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"there is no encoding called {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ValueError(f"line {line} is not valid {encoding}; {_NAME_IT}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(
            f"line {line} holds binary data; expected a text table or an xlsx workbook"
        )
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    head = data[:4000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _unmarked_encoding(data: bytes, notes: list[str]) -> str:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        doubt = _NOT_WESTERN.search(data)
        line = data.count(b"\n", 0, doubt.start() if doubt else error.start) + 1
        if not data.decode("utf-8", "ignore").isascii() and not doubt:
            raise ValueError(
                f"line {line} has a byte that is not UTF-8, though the rest of the file is; "
                f"correct that line, or {_NAME_IT}"
            ) from None
        if doubt:
            raise ValueError(
                f"line {line} is neither UTF-8 nor Western European text; {_NAME_IT}"
            ) from None
        notes.append(
            f"line {line} is not UTF-8, so the file was read as Windows-1252; "
            f"if names look wrong, {_NAME_IT}"
        )
        return "cp1252"
    return "utf-8"
