"""What has been typed into a cell and is not yet stored."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from jjg.procedures.core import kinds
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Cell
from jjg.procedures.core.kinds import fold
from jjg.procedures.core.parsing import narrow
from jjg.procedures.core.text import LANGUAGES, Text, say

MOST_CHARACTERS = 1000


def options_of(cell: Cell) -> Mapping[Any, Text | str]:
    kind = cell.field.kind
    return cell.options or (kind.options if isinstance(kind, kinds.Choice) else {})


class Draft:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.text = ""
        self.picked: int | None = None  # a candidate chosen with Space or the arrows
        self.refusal: JjgError | None = None
        self.erased = False  # a Backspace that is held down stops at nothing, and does not begin again

    def __bool__(self) -> bool:
        return bool(self.text) or self.picked is not None

    def write(self, text: str) -> None:
        self.text, self.picked, self.refusal = text[:MOST_CHARACTERS], None, None

    def candidates(self, cell: Cell) -> list[Any]:
        """The options that fit what is typed, the best first."""
        typed = fold(self.text)
        ranks = {}
        for value, label in options_of(cell).items():
            names = [str(value), *(say(label, lang) for lang in LANGUAGES)]
            if not typed or typed in map(fold, names):
                ranks[value] = 0
            elif any(fold(word).startswith(typed) for name in names for word in (name, *name.split())):
                ranks[value] = 1
            elif any(typed in fold(name) for name in names):
                ranks[value] = 2
        return sorted(ranks, key=ranks.__getitem__)

    def step(self, cell: Cell, by: int, stored: Any) -> None:
        candidates = self.candidates(cell)
        if candidates:
            now = self.chosen(cell) if self else stored
            place = candidates.index(now) + by if now in candidates else min(by, 0)
            self.picked, self.refusal = place % len(candidates), None

    def chosen(self, cell: Cell) -> Any:
        """The option that Enter would store; None where it would store the typed text itself."""
        candidates = self.candidates(cell) if self else []
        if not candidates:
            return None
        if self.picked is not None:
            return candidates[self.picked % len(candidates)]
        best, typed = candidates[0], fold(self.text)
        if typed in (fold(best), *(fold(say(options_of(cell)[best], lang)) for lang in LANGUAGES)):
            return best
        if isinstance(cell.field.kind, kinds.Choice):
            return best if len(candidates) == 1 or typed.isalpha() else None
        return best if len(candidates) == 1 and typed.isalpha() else None

    def value(self, cell: Cell, today: date) -> Any:
        """What is to be stored; `JjgError` if the text is not of the cell's kind."""
        if (option := self.chosen(cell)) is not None:
            return [option] if isinstance(cell.field.kind, kinds.Series) else option
        text = self.text
        if isinstance(cell.field.kind, kinds.Moment) and re.fullmatch(r"\d\d?:\d\d(:\d\d)?", narrow(text)):
            text = f"{today} {text}"
        return cell.field.kind.parse(text, cell.field.unit) if text.strip() else None
