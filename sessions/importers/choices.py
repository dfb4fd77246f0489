"""What the user says that a table's columns mean, where the program's own reading will not do."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.kinds import fold
from jjg.procedures.core.parsing import narrow, quoted
from jjg.procedures.core.text import Text, joined

UNUSED = "none"
SHOWN_ROWS = 200


class Meaning(NamedTuple):
    key: str
    unit: str = ""

    def __str__(self) -> str:
        return ":".join(filter(None, self))


class Choices(NamedTuple):
    columns: Mapping[str, Meaning] = {}  # by a column's number or heading
    date_order: str | None = None

    def spelt(self) -> list[str]:
        return [f"{column}={meaning}" for column, meaning in self.columns.items()]


class Shown(NamedTuple):
    """One column as the user sees it before anything is stored."""

    name: str  # by which `Choices` knows it
    heading: str
    cells: Sequence[str]
    meaning: Meaning | None


class UnsettledError(JjgError):
    """A question that only the user can answer. The message names the flags that answer it."""

    def __init__(
        self, question: Text, flags: Iterable[str], column: str | None = None, likely: Sequence[str] = ()
    ) -> None:
        options = joined(flags, " 或 ", " or ")
        super().__init__(
            Text("{why}；请用 {flags} 说明", "{why}; settle it with {flags}", why=question, flags=options)
        )
        self.question = question
        self.column = column  # that it is about; None for the order of dates
        self.likely = likely  # meanings


def flag(column: str, meaning: object) -> str:
    """As it can be pasted into a shell."""
    spelt = f"{column}={meaning}"
    return f"--column {spelt}" if re.fullmatch(r"[\w=:/.%-]+", spelt) else f'--column "{spelt}"'


def read_choices(typed: Iterable[str], date_order: str | None, keys: Collection[str]) -> Choices:
    """
    >>> read_choices(["U (k=2)=none", "3=pressure:kPa"], None, ["pressure"]).spelt()
    ['U (k=2)=none', '3=pressure:kPa']
    """
    columns = {}
    for text in typed:
        column, _, meaning = narrow(text).rpartition("=")
        word, _, unit = meaning.partition(":")
        key = next((key for key in (*keys, UNUSED) if fold(key) == fold(word)), None)
        if not column.strip() or key is None:
            message = Text(
                "看不懂 {found}；请写成 列号或表头=含义[:单位]，含义可用 {keys}",
                "{found} is not understood; write NUMBER-OR-HEADING=MEANING[:UNIT], with one of {keys}",
                found=quoted(text), keys=", ".join([*keys, UNUSED]),
            )  # fmt: skip
            raise JjgError(message)
        columns[column.strip()] = Meaning(key, unit.strip())
    return Choices(columns, date_order)


def resolved(choices: Choices, columns: Sequence[tuple[str, str]]) -> dict[str, Meaning]:
    """The choices by the names of `columns`, each a name and a heading. Part of one heading is enough."""
    found: dict[str, Meaning] = {}
    for typed, meaning in choices.columns.items():
        named = [name for name, _ in columns if name == typed]
        headed = [name for name, heading in columns if narrow(heading) == typed]
        alike = [name for name, heading in columns if fold(heading) == fold(typed)]
        partly = {heading: name for name, heading in columns if fold(typed) in fold(heading)}
        if not (names := named or headed or alike) and len(partly) == 1 and not typed.isdigit():
            names = list(partly.values())
        if not names:
            listed = joined(f"{name} {quoted(heading)}" for name, heading in columns[:30])
            message = Text(
                "{found} 不是表中的某一列；现有：{listed}",
                "{found} names no one column; there are {listed}",
                found=quoted(typed), listed=listed,
            )  # fmt: skip
            raise JjgError(message)
        found |= dict.fromkeys(names, meaning)
    return found
