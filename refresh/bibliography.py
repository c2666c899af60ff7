"""Writes the bibliography as plain Markdown, which Jupyter and GitHub can show as well."""

import re

from pybtex.database import parse_file
from pybtex.style.formatting.plain import Style

from refresh.opening import ROOT

PAGE = ROOT / "book" / "bibliography.md"
_FIVE = ("ruiz2015", "zheng2016", "sudeng2015", "li2009", "sooktip2017")
_LISTS = re.compile(r"(?:^- .*\n)+", re.MULTILINE)


def page_text() -> str:
    """The page, with its two lists made afresh from bibliography.bib."""
    entries = Style().format_bibliography(parse_file(PAGE.with_suffix(".bib"), "bibtex"))
    lines = {entry.key: f"- {_markdown(entry.text.render_as('markdown'))}\n" for entry in entries}
    lists = iter(["".join(lines.pop(key) for key in _FIVE), "".join(lines.values())])
    return _LISTS.sub(lambda _: next(lists), PAGE.read_text("utf-8"))


def _markdown(text: str) -> str:
    """pybtex escapes all punctuation, though few marks need it."""
    return " ".join(re.sub(r"\\([-.()+!#])", r"\1", text).split())
