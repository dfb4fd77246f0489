"""A form with a cursor in it. Blocks are built only when the cursor or the view comes to them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from jjg.procedures.core.document import Change, Document, value_at
from jjg.procedures.core.errors import Key
from jjg.procedures.core.form import Action, Block, Cell, Need, Page, Part, Row, Stamp


class Backing(Protocol):
    """What a sheet shows and changes: a session, or the answers of a dialog."""

    @property
    def document(self) -> Document: ...

    def pages(self) -> Sequence[Page]:
        """The same object for as long as nothing has changed."""

    def apply(self, changes: Sequence[Change], source: str, measured: bool) -> None: ...

    def stamp(self) -> Stamp: ...


class Stop(NamedTuple):
    """Where the cursor can rest: a cell, or a row that has none but must be reachable."""

    page: int
    part: int
    row: int
    column: int
    cell: Cell | None


class Sheet:
    def __init__(self, backing: Backing) -> None:
        self.backing = backing
        self.shows: Callable[[Part], bool] | None = None  # narrows the parts in view
        self.beyond = False  # past the last page: the results, or the end of a dialog
        self._pages: Sequence[Page] = ()
        self._parts: dict[int, Sequence[Part]] = {}
        self._blocks: dict[tuple[int, int], tuple[Block, list[Stop]]] = {}
        self._cursor = Stop(0, 0, 0, 0, None)
        self._page_id = ""
        self._moved_on = False  # the cursor's cell has gone, so it is on the next one already
        self._advanced: tuple[Stop, Key | None] | None = None  # from where, and to which key

    @property
    def pages(self) -> Sequence[Page]:
        pages = self.backing.pages()
        if pages is not self._pages:
            self._pages, self._parts, self._blocks = pages, {}, {}
            self._find_cursor_again()
        return pages

    def parts(self, page: int) -> Sequence[Part]:
        pages = self.pages
        if page not in self._parts:
            self._parts[page] = pages[page].parts() or [Part("", lambda: Block([]))]
        return self._parts[page]

    def block(self, page: int, part: int) -> Block:
        return self._built(page, part)[0]

    def stops(self, page: int, part: int) -> list[Stop]:
        return self._built(page, part)[1]

    def _built(self, page: int, part: int) -> tuple[Block, list[Stop]]:
        parts = self.parts(page)
        if (page, part) not in self._blocks:
            block = parts[part].build()
            stops = []
            for number, row in enumerate(block.rows):
                cells = [
                    Stop(page, part, number, n, p) for n, p in enumerate(row.parts) if isinstance(p, Cell)
                ]
                stops += cells
                if row.actions and not cells:
                    stops.append(Stop(page, part, number, 0, None))
            self._blocks[page, part] = (block, stops or [Stop(page, part, 0, 0, None)])
        return self._blocks[page, part]

    @property
    def cursor(self) -> Stop:
        _ = self.pages
        return self._cursor

    @property
    def cell(self) -> Cell | None:
        return None if self.beyond else self.cursor.cell

    def go(self, stop: Stop) -> None:
        self._cursor, self._page_id, self.beyond = stop, self._pages[stop.page].id, False
        self._moved_on = False

    def _find_cursor_again(self) -> None:
        old = self._cursor
        ids = [page.id for page in self._pages]
        page = ids.index(self._page_id) if self._page_id in ids else min(old.page, len(ids) - 1)
        count = len(self.parts(page))
        part = min(old.part, count - 1)
        near = [n for n in (part, part + 1, part - 1) if 0 <= n < count] if old.cell else []
        same = (
            s for n in near for s in self.stops(page, n) if s.cell and old.cell and s.cell.key == old.cell.key
        )
        self._cursor = next(same, None) or min(
            self.stops(page, part), key=lambda s: (abs(s.row - old.row), abs(s.column - old.column))
        )
        self._page_id = ids[page]

    def value(self, cell: Cell) -> Any:
        return value_at(self.backing.document, cell.key)

    def row(self, stop: Stop) -> Row:
        rows = self.block(stop.page, stop.part).rows
        return rows[stop.row] if rows else Row([])

    def actions(self) -> list[Action]:
        """Those in reach of the cursor, the nearest first. Beyond the pages, those that all pages share."""
        here, pages = self.cursor, self.pages
        if self.beyond:
            return [
                a for a in pages[0].actions if all(any(a.label == b.label for b in p.actions) for p in pages)
            ]
        return [*self.row(here).actions, *self.block(here.page, here.part).actions, *pages[here.page].actions]

    def in_view(self, page: int, part: int) -> bool:
        return self.shows is None or (page, part) == self.cursor[:2] or self.shows(self.parts(page)[part])

    def places(self) -> Iterator[tuple[int, int]]:
        """Every part once, from the cursor's round to the one before it."""
        here, count = self.cursor, len(self.pages)
        yield from ((here.page, part) for part in range(here.part, len(self.parts(here.page))))
        for page in (*range(here.page + 1, count), *range(here.page)):
            yield from ((page, part) for part in range(len(self.parts(page))))
        yield from ((here.page, part) for part in range(here.part))

    def is_open(self, stop: Stop, need: Need = Need.NEEDED) -> bool:
        """Whether the regulation still waits for this cell."""
        cell = stop.cell
        return (
            cell is not None and cell.need is need and self.value(cell) is None and not self.row(stop).struck
        )

    def _in_turn(self, page: int, part: int) -> list[Stop]:
        return sorted(self.stops(page, part), key=lambda s: (s.row, s.cell.turn if s.cell else 0, s.column))

    def go_to_open(self, *, from_start: bool = False) -> None:
        """To the next thing still to be recorded; beyond the pages if there is none."""
        if from_start:
            _ = self.pages
            self.go(self.stops(0, 0)[0])
        here = self.cursor
        own = self._in_turn(here.page, here.part)
        place = next(n for n, stop in enumerate(own) if stop[:4] == here[:4])

        def ahead() -> Iterator[Stop]:
            yield from own if from_start else own[place + 1 :]
            for page, part in self.places():
                if (page, part) != here[:2]:
                    yield from self._in_turn(page, part)
            yield from () if from_start else own[:place]

        for need in (Need.NEEDED, Need.CLOSING):
            if found := next((stop for stop in ahead() if self.is_open(stop, need)), None):
                self.go(found)
                return
        self.beyond = True

    def advance(self) -> None:
        """What Enter does: on to the next thing to measure, or down a list of optional values."""
        here, moved_on, self._moved_on = self.cursor, self._moved_on, False
        if moved_on and self.is_open(here):
            return
        later = [stop for stop in self.stops(here.page, here.part) if stop[:4] > here[:4]]
        if here.cell and here.cell.need is Need.OPTIONAL and later:
            self.go(later[0])
        else:
            self.go_to_open()
        self._advanced = (here, self.cell and self.cell.key)

    def follow(self, key: Key) -> None:
        """A question may go once it is answered. Enter must then not pass the cell that took its place."""
        if not self.cell or self.cell.key != key:
            self.go_to_part(*self.cursor[:2])
            self._moved_on = True

    def just_left(self) -> Stop | None:
        """The cell that Enter came from, for as long as the cursor stays where that put it."""
        if self._advanced is None or self._advanced[1] != (self.cell and self.cell.key):
            return None
        page, part, _, _, cell = self._advanced[0]
        if cell is None or page >= len(self.pages) or part >= len(self.parts(page)):
            return None
        return next((s for s in self.stops(page, part) if s.cell and s.cell.key == cell.key), None)

    def cell_at(self, key: Key) -> Cell | None:
        cells = (stop.cell for place in self.places() for stop in self.stops(*place))
        return next((cell for cell in cells if cell and cell.key == key), None)

    def go_to_key(self, key: Key) -> bool:
        """To the cell at or under `key`; a cell that is still open is preferred."""
        for page, part in self.places():
            under = [
                stop for stop in self._in_turn(page, part) if stop.cell and stop.cell.key[: len(key)] == key
            ]
            if under:
                self.go(next(filter(self.is_open, under), under[0]))
                return True
        return False

    def go_to_part(self, page: int, part: int) -> None:
        stops = self._in_turn(page, part)
        self.go(next(filter(self.is_open, stops), stops[0]))

    def turn_page(self, step: int) -> None:
        count = len(self.pages)
        page = ((count if self.beyond else self.cursor.page) + step) % (count + 1)
        if page == count:
            self.beyond = True
        else:
            self.go_to_part(page, next((n for n in range(len(self.parts(page))) if self.in_view(page, n)), 0))

    def move(self, key: str) -> None:
        """The arrows, Tab, Home and End, within the page."""
        here = self.cursor
        back = key in ("up", "left", "shift+tab", "home")
        parts = range(here.part, -1, -1) if back else range(here.part, len(self.parts(here.page)))
        for part in reversed(parts) if key in ("home", "end") else parts:
            if not self.in_view(here.page, part):
                continue
            stops = [
                s
                for s in self.stops(here.page, part)[:: -1 if back else 1]
                if s[:4] != here[:4] and (s[:4] < here[:4]) == back
            ]
            if key in ("up", "down"):
                stops = [s for s in stops if s[:3] != here[:3]]
                stops = sorted(
                    (s for s in stops if s.row == stops[0].row), key=lambda s: abs(s.column - here.column)
                )
            if stops:
                self.go(stops[-1 if key in ("home", "end") else 0])
                return
