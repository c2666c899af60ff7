"""Reads a deck of slides from its Markdown file. book/extending.md describes the format."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent / "decks"
ROLES = ("motive", "loop", "prediction", "summary")
_HEAD = re.compile(r"(?:<!--\s*(?P<role>.*?)\s*-->\s*)?## (?P<title>.+)")
_EXHIBIT = re.compile(r"^!\[(.*?)\]\((.+)\)[ \t]*$", re.MULTILINE)


class Exhibit(NamedTuple):
    """Something on the lesson's page, known by the start of its caption."""

    kind: str
    caption: str


@dataclass(frozen=True)
class Slide:
    """The title, words, answer and notes are Markdown."""

    role: str
    title: str
    words: str
    exhibit: Exhibit | None
    answer: str
    notes: str


def path_of(lesson: str) -> Path:
    return FOLDER / f"{Path(lesson).name}.md"


def parse(text: str) -> list[Slide]:
    sources = re.split(r"^---[ \t]*$", text, flags=re.MULTILINE)
    return [_slide(source.strip()) for source in sources if source.strip()]


def _cut(text: str, label: str) -> tuple[str, str]:
    """What comes before and after a label that starts a line."""
    before, _, after = text.partition(f"\n{label}:")
    return before, after.strip()


def _slide(source: str) -> Slide:
    head = _HEAD.match(source)
    if head is None:
        raise ValueError(f"a slide must start with '## Its title', but one starts {source[:40]!r}")
    role, title = head["role"] or "", head["title"].strip()
    if role and role not in ROLES:
        raise ValueError(f"{title!r} is marked {role!r}, which is none of {', '.join(ROLES)}")
    shown, notes = _cut(source[head.end() :], "Notes")
    exhibits = [Exhibit(*found) for found in _EXHIBIT.findall(shown)]
    if len(exhibits) > 1:
        raise ValueError(f"{title!r} has {len(exhibits)} exhibits, and a slide holds one")
    words, answer = _cut(_EXHIBIT.sub("", shown), "Answer")
    return Slide(role, title, words.strip(), exhibits[0] if exhibits else None, answer, notes)
