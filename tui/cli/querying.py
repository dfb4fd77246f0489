"""What the archive's commands share: an index that is up to date, and their output."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.archive.entries import Entry
from jjg.sessions.archive.index import Index
from jjg.sessions.lab.folder import Lab, open_lab
from jjg.tui.cli.doubts import NO_LAB
from jjg.tui.terminal import printable, tell

if TYPE_CHECKING:
    from jjg.tui.lines import Span

Answer = TypeVar("Answer")
WORTH_SHOWING = 200  # files; fewer are read before anybody would look
JSON_KEYS = (
    "procedure", "number", "certificate", "date", "client", "serial", "description", "verdict", "valid_until",
    "issued", "replaced", "state", "order", "verifier", "pieces", "passed",
)  # fmt: skip
_UNLIMITED = 10_000  # columns, in a pipe


def existing_lab(args: argparse.Namespace) -> Lab:
    """An empty answer from a mistyped folder would pass for "nothing to recall"."""
    lab = open_lab(args.lab)
    if not lab.folder.is_dir():
        raise JjgError(NO_LAB, file=lab.folder)
    return lab


def ask(lab: Lab, lang: str, question: Callable[[Index], Answer]) -> Answer:
    """The answer, after reading whatever has changed. Ctrl+C keeps what has been read."""

    def progress(done: int, total: int) -> None:
        if total >= WORTH_SHOWING:
            words = Text(
                "正在建立索引：{done} / {total}", "Indexing: {done} of {total}", done=done, total=total
            )
            if sys.stderr.isatty():
                print(
                    f"\r{printable(words(lang))}",
                    end="\n" if done == total else "",
                    file=sys.stderr,
                    flush=True,
                )
            elif done in (0, total):
                tell(words, lang)

    index = Index(lab)
    return index.fresh(lambda: question(index), progress)


def entry_json(entry: Entry, lang: str) -> dict[str, Any]:
    if entry.error:
        return {"file": str(entry.path), "error": entry.error(lang)}
    values = ((key, getattr(entry, key)) for key in JSON_KEYS)
    return {"file": str(entry.path), **dict(values), "description": entry.description(lang)}


def print_json(rows: Iterable[dict[str, Any]]) -> None:
    encoder = json.JSONEncoder(
        default=lambda value: float(value) if isinstance(value, Decimal) else str(value)
    )
    sys.stdout.writelines(f"{encoder.encode(row)}\n" for row in rows)


def print_table(rows: Sequence[Sequence[Span]]) -> None:
    """Cut to the terminal's width; whole in a pipe."""
    from jjg.tui.lines import tabulate
    from jjg.tui.printing import output_width, print_lines

    print_lines(tabulate(rows, output_width() if sys.stdout.isatty() else _UNLIMITED))
