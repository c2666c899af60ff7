"""``python -m benchmarks.pages``: copy the results into the book's pages, as Markdown tables."""

import csv
import re
from pathlib import Path

RESULTS = Path(__file__).parent / "results"
PAGES = [RESULTS.parents[1] / "book" / name for name in ("performance.md", "ranges.md")]
_TABLE = re.compile(r"(<!-- results/(\S+) -->\n\n)(?:\|.*\n)*")


def filled(page: Path) -> str:
    def table(match: re.Match[str]) -> str:
        head, *rows = csv.reader((RESULTS / match[2]).read_text("utf-8").splitlines())
        lines = [head, ["---"] * len(head), *rows]
        return match[1] + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    return _TABLE.sub(table, page.read_text("utf-8"))


def fill_all() -> None:
    for page in PAGES:
        page.write_text(filled(page), "utf-8")


if __name__ == "__main__":
    fill_all()
