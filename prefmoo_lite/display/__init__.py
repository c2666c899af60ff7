"""``Result.plot`` and the table page.

The book's figures and explorers are in ``prefmoo_book``. Earlier releases had them here, so this
file forwards their names. It is the only place where the package imports the book.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_BOOK_MODULES = ("charts", "crash", "diagrams", "page", "tables", "verdicts")


def __getattr__(name: str) -> Any:
    if name in _BOOK_MODULES:
        return import_module(f"prefmoo_book.{name}")
    if name == "__all__" or not (name.startswith("_") or _is_our_module(name)):
        return getattr(import_module("prefmoo_book"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _is_our_module(name: str) -> bool:
    return find_spec(f"{__name__}.{name}") is not None


class _Explorers(ModuleType):
    """Stands for ``prefmoo_book.explorers``, and imports it only when a name is asked for."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") and name != "__all__":
            raise AttributeError(name)
        return getattr(import_module("prefmoo_book.explorers"), name)


explorers = sys.modules[f"{__name__}.explorers"] = _Explorers(f"{__name__}.explorers")
