"""Rows of text from a spreadsheet, parted into headings, labels and values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from jjg.procedures.core import parsing
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.kinds import fold
from jjg.procedures.core.text import LANGUAGES, Text, say

MOST_VALUES = 5000
_UNITS = "kg|mg|g|µg|μg|mL|ml|L|mm|hPa|kPa|MPa|min|s|°C|%"
_ALIKE = (("kg", "g", "mg", "µg", "μg"), ("L", "mL", "ml"), ("hPa", "kPa", "MPa"), ("min", "s"))
_NUMBER = re.compile(r"[-+−]?(\d[\d ]*[.,]?[\d ]*|[.,]\d+)([eE][-+]?\d+)?")
_WITH_UNIT = re.compile(rf"(.*\d) ?({_UNITS})")
_HEADING = re.compile(rf"(.+?) ?[ /(\[] ?({_UNITS})[)\]]?")
_READING = re.compile("readings?|value|indication|net|(天平)?(读数|示值)|称量值", re.IGNORECASE)


def rows_of(text: str) -> list[list[str]]:
    return [line.split("\t") for line in text.splitlines()]


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(parsing.narrow(text)))


def split_unit(text: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(parsing.narrow(text))
    return (found[1], found[2]) if found and is_number(found[1]) else (text, "")


def mass_mg(text: str) -> Decimal | None:
    """The mass that a label such as "200g*" begins with."""
    try:
        return parsing.read_mass(re.split(r"[*/#.]*$|/", text)[0])
    except JjgError:
        return None


def _name_and_unit(heading: str) -> tuple[str, str]:
    found = _HEADING.fullmatch(parsing.narrow(heading))
    return (found[1], found[2]) if found else (heading, "")


def is_heading_of(heading: str, *titles: Text | str) -> bool:
    """In either language. The unit may be left out, or be one that the values are converted from."""
    name, unit = _name_and_unit(heading)
    for own_name, own_unit in (_name_and_unit(say(title, lang)) for title in titles for lang in LANGUAGES):
        units = {unit, own_unit} - {""}
        if name and fold(name) == fold(own_name) and (len(units) < 2 or any(map(units.issubset, _ALIKE))):
            return True
    return False


def _has_figure(text: str) -> bool:
    """Also the turning points of a pointer, which share a cell."""
    return all(is_number(word) for word in split_unit(text)[0].split() or [""])


class PastedTable:
    """`rows` are all of one width. A unit in a heading, or in a column of its own, is put with its values."""

    def __init__(self, given: Sequence[Sequence[str]], *, of_figures: bool) -> None:
        rows = [[text.strip() for text in row] for row in given if any(text.strip() for text in row)]
        if sum(map(len, rows)) > MOST_VALUES:
            raise JjgError(Text("一次最多 {n} 个值；请分批", "At most {n} values at a time", n=MOST_VALUES))
        first = next((n for n, row in enumerate(rows) if self._holds_values(row, rows[n + 1 :])), 0)
        self.skipped = rows[:first] if of_figures else []  # titles and headings
        rows = rows[len(self.skipped) :]
        width = max((n + 1 for row in rows for n, text in enumerate(row) if text), default=0)
        self.rows = [[*row, *[""] * width][:width] for row in rows]
        self.headings = [*(self.skipped[-1] if self.skipped else ()), *[""] * width][:width]
        self.labels = [""] * len(rows)
        for column in reversed(range(width)):
            if column and all(re.fullmatch(_UNITS, row[column]) for row in self.rows):
                del self.headings[column]
                for row in self.rows:
                    row[column - 1] = f"{row[column - 1]} {row.pop(column)}"
            elif unit := _name_and_unit(self.headings[column])[1]:
                for row in self.rows:
                    row[column] += f" {unit}" * is_number(row[column])

    @staticmethod
    def _holds_values(row: Sequence[str], later: Sequence[Sequence[str]]) -> bool:
        """A heading such as "200g" reads as a mass, and is known by the plain figures below it."""
        if any(_has_figure(text) and not split_unit(text)[1] for text in row):
            return True
        plain_below = bool(later) and any(map(is_number, later[0][1:]))
        return any(map(_has_figure, row)) and not plain_below

    @property
    def width(self) -> int:
        return len(self.headings)

    def take_labels(self, column: int = 0) -> None:
        """This column names the rows. Of several such columns, a time or a number gives way to a name."""
        del self.headings[column]
        for number, row in enumerate(self.rows):
            label = row.pop(column)
            if not self.labels[number] or not re.fullmatch(r"[-/:.\d T]*", label):
                self.labels[number] = label

    def figure_columns(self) -> list[int]:
        return [n for n in range(self.width) if any(_has_figure(row[n]) for row in self.rows)]

    def reading_column(self) -> int | None:
        """Where each line is one reading, as comparators export them: the column that says so."""
        named = [n for n in self.figure_columns() if _READING.fullmatch(_name_and_unit(self.headings[n])[0])]
        return named[0] if len(named) == 1 else None

    def keep_only(self, column: int) -> None:
        """Of the columns of figures. The words before it name the rows."""
        figures = self.figure_columns()
        kept = [n for n in range(column) if n not in figures] + [column]
        self.headings = [self.headings[n] for n in kept]
        self.rows = [[row[n] for n in kept] for row in self.rows]
        while self.width > 1:
            self.take_labels()

    def holds_several_loads(self) -> bool:
        """Whether its rows differ as different weights do, and not as cycles of one weight do."""
        texts = [parsing.narrow(split_unit(row[0])[0]) for row in self.rows]
        sizes = [abs(float(text)) for text in texts if re.fullmatch(r"[-+]?\d+\.?\d*", text)]
        return bool(sizes) and max(sizes) > 1.5 * min(sizes)
