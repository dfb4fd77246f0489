"""The form from the cursor on, and which of its rows and columns a pasted table's words name."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile

from jjg.procedures.core import kinds
from jjg.procedures.core.form import Cell, Label, Need
from jjg.procedures.core.kinds import fold
from jjg.procedures.core.text import LANGUAGES, Text, say
from jjg.tui.controller.form_cursor import FormCursor, Stop
from jjg.tui.controller.pasted_table import PastedTable, is_heading_of, is_number, split_unit


def is_figure(cell: Cell) -> bool:
    return isinstance(cell.field.kind, kinds.Number)


def _folded(*words: Text | str) -> set[str]:
    return {fold(say(each, lang)) for each in words for lang in LANGUAGES} - {""}


def _counts(first: Sequence[str], table: PastedTable) -> bool:
    """Row numbers differ from each other, and are not like the readings beside them."""
    return len(set(first)) == len(first) and not all(row[1].isdecimal() for row in table.rows)


class PasteArea:
    """It changes nothing in the form. `anchor` is the cell at `start`."""

    def __init__(self, cursor: FormCursor, start: Stop, anchor: Cell) -> None:
        self._cursor, self.start, self.anchor = cursor, start, anchor
        self.keeps_column = False  # a single column goes down under its heading

    def load_names(self, stop: Stop) -> set[str]:
        """What a reading may be labelled with: its part's title, its column's, or what is on the pan."""
        header, load = self._cursor.block(*stop[:2]).header, stop.cell and stop.cell.load
        title = self._cursor.parts(stop.page)[stop.part].title
        return _folded(title, *header[stop.column : stop.column + 1], *(load.ids if load else ()))

    def _column_titled(self, heading: str) -> int | None:
        """The one column of the cursor's table that has this heading."""
        header = self._cursor.block(*self.start[:2]).header
        titled = [column for column, title in enumerate(header) if is_heading_of(heading, title)]
        return titled[0] if len(titled) == 1 else None

    def start_under(self, heading: str) -> None:
        """Begin in the column of this heading, if there is one, from the cursor's row down."""
        column = self._column_titled(heading)
        self.keeps_column = column is not None
        for stop in self._cursor.stops(*self.start[:2]):
            if stop.cell and stop.column == column and stop.row >= self.start.row:
                self.start, self.anchor = stop, stop.cell
                break

    def row_cells(self, stop: Stop) -> list[Stop]:
        """From the stop to the end of its row, from the left."""
        stops = self._cursor.stops(stop.page, stop.part)
        return [each for each in stops if each.row == stop.row and each.column >= stop.column and each.cell]

    def row_starts(self, part: int) -> Iterator[Stop]:
        """In each row of the part, the cell of the same kind in the cursor's column."""
        takes_all = not self._is_headed or (self.keeps_column and part == self.start.part)
        for stop in self._cursor.stops(self.start.page, part):
            alike = stop.cell and (takes_all or stop.cell.field.label == self.anchor.field.label)
            if alike and stop.column == self.start.column and not self._cursor.row(stop).struck:
                yield stop

    @property
    def _is_headed(self) -> bool:
        return bool(self._cursor.block(*self.start[:2]).header)

    def row_names(self, stop: Stop) -> set[str]:
        labels = takewhile(lambda part: isinstance(part, Label), self._cursor.row(stop).parts)
        words = [label.words for label in labels if isinstance(label, Label)]
        return _folded(*words[:1], self._cursor.row_id(stop) or "")

    def named(self, label: str) -> list[Stop]:
        """The rows that a label names: a row by its own name, or all those of a part by its title."""
        name, cursor, page = fold(label), self._cursor, self.start.page
        if not name:
            return []
        parts = cursor.parts(page)
        if titled := [
            n for n, part in enumerate(parts) if name in _folded(part.title) and not name.isdecimal()
        ]:
            return [stop for part in titled for stop in self.row_starts(part)]
        near = [self.start.part, *(n for n in range(len(parts)) if self.is_same_list(n))]
        return [s for part in dict.fromkeys(near) for s in self.row_starts(part) if name in self.row_names(s)]

    def is_same_list(self, part: int) -> bool:
        """A long list is drawn in several parts."""
        key = self.anchor.key
        if len(key) < 3 or not isinstance(key[-2], int) or not isinstance(key[-1], str):
            return False
        return any(stop.cell and stop.cell.key[:-2] == key[:-2] for stop in self.row_starts(part))

    def columns(self, table: PastedTable, target: Stop) -> list[int | None]:
        """For each column of the table, the row's column: by its heading, or else by its position."""
        header, found = self._cursor.block(*target[:2]).header, list[int | None]()
        row = [stop for stop in self._cursor.stops(*target[:2]) if stop.row == target.row]
        titled = [self._column_titled(heading) for heading in table.headings]
        for heading, column in zip(table.headings, titled, strict=True):
            named = (
                stop.column
                for stop in row
                if stop.cell and stop.column not in found and stop.column < len(header)
                if is_heading_of(heading, header[stop.column], stop.cell.field.label)
            )
            found.append(next(named, None if column in found else column))
        in_place: list[int | None] = [stop.column for stop in self.row_cells(target)]
        in_place = [*in_place, *[None] * table.width][: table.width]
        matched = [(own, place) for own, place in zip(found, in_place, strict=True) if own is not None]
        is_sure = len(matched) >= min(2, table.width) or any(column is not None for column in titled)
        return found if is_sure and any(own != place for own, place in matched) else in_place

    def find_labels(self, table: PastedTable) -> None:
        """Whole numbers before a full row are its number. Other labels must not be a reading that failed."""
        cells = [stop.cell for stop in self.row_cells(self.start) if stop.cell]
        needed = len(list(takewhile(lambda cell: cell.need is not Need.OPTIONAL, cells))) or len(cells)
        for column in reversed(range(1, table.width) if is_figure(self.anchor) else ()):
            if all(not is_number(row[column]) and self.named(row[column]) for row in table.rows):
                table.take_labels(column)
        while table.width > 1:
            first, titled = [row[0] for row in table.rows], self._column_titled(table.headings[0])
            own = self.row_cells(self.start._replace(column=0))
            if any(stop.column == titled and stop.cell and is_figure(stop.cell) for stop in own):
                is_label = False
            elif not is_figure(self.anchor):
                is_label = not self._is_headed and all(map(self.named, first))
            elif all(text.isdecimal() and len(text) < 5 for text in first):
                is_label = table.width > needed and all(map(self.named, first[:1])) and _counts(first, table)
            elif any(is_number(text) for text in first):  # ids such as 1, 2 and +piston, or readings
                is_label = any(self.named(text) for text in first if not is_number(text))
            elif all(split_unit(text)[1] for row in table.rows for text in row[:2]):
                is_label = table.width > needed and any(map(self.named, first))
            else:
                is_label = table.width > needed or len(first) > 1 or any(map(self.named, first))
            if not is_label:
                return
            table.take_labels()
