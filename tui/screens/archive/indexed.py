"""What the screens that show the archive share: it is kept fresh behind them, and they never wait for it."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Generic, TypeVar

from textual.app import ComposeResult
from textual.containers import Container

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.archive import listings
from jjg.sessions.archive.index import Index
from jjg.tui.base import BaseApp
from jjg.tui.screens.base import READING, FullScreen
from jjg.tui.screens.menu import Choice, MenuScreen
from jjg.tui.widgets.row_table import Column, RowTable
from jjg.tui.widgets.search_input import SearchInput
from jjg.tui.widgets.spans import Line, Words, span, wrap
from jjg.tui.widgets.text import Lines, Panel

Item = TypeVar("Item")
Result = TypeVar("Result")
STALE_AFTER_S = 15  # the next key then has the folder looked at again
ROWS_AT_ONCE = 100  # more are listed as the highlight nears the end
WIDE = 150  # columns, from which the preview stands beside the list
EXPORT = Text("导出", "export")


class IndexedScreen(FullScreen, Generic[Item]):
    """A list that narrows as you type. `find` gives its items, and is called again when they may differ."""

    DEFAULT_CSS = """
    IndexedScreen {
        #remarks { height: auto; }
        #panes { height: 1fr; layout: vertical; }
        #list { height: 3fr; padding: 0; }
        #nothing { height: auto; }
        RowTable { height: 1fr; }
        #preview { height: 2fr; }
        &.wide #panes { layout: horizontal; }
        &.wide #list { width: 1fr; height: 1fr; }
        &.wide #preview { width: 56; height: 1fr; }
    }
    """
    placeholder: Text | None = Text("输入文字以查找", "Type to search")  # None: there is no search
    nothing = Text("没有符合条件的记录。", "No session matches.")

    def __init__(self, index: Index | None = None, text: str = "") -> None:
        super().__init__()
        self.index = index or self.app.index
        self.search = SearchInput(text)
        self.table: RowTable[Hashable] = RowTable()
        self.limit = ROWS_AT_ONCE
        self.total = 0  # of the items that match, listed or not
        self.edition = 0  # goes up with every look at the files
        self._frame, self._remarks, self._nothing = Panel(id="list"), Lines(id="remarks"), Lines(id="nothing")
        self._items: Sequence[Item] = ()
        self._is_stale = True
        self._filled_for: object = None
        self._follows = False  # whether the highlight stays with its item, or at the top
        self._progress: tuple[int, int] | None = None
        self._looked_at: float | None = 0  # None during a look

    def find(self) -> Sequence[Item]:
        """At most `limit` items. It sets `total` where there are more."""
        raise NotImplementedError

    def columns(self) -> Sequence[Column]:
        raise NotImplementedError

    def cells(self, item: Item) -> Sequence[Words]:
        raise NotImplementedError

    def identity(self, item: Item) -> Hashable:
        return item

    def heading(self) -> Words:
        """In the list's top border."""
        return ""

    def remarks(self, width: int) -> list[Line]:
        """Above the list."""
        return []

    def compose_preview(self) -> ComposeResult:
        """A widget with the id "preview", where the screen has one."""
        return ()

    def compose_body(self) -> ComposeResult:
        if self.placeholder:
            yield self.search
        yield self._remarks
        with Container(id="panes"):
            with self._frame:
                yield from (self._nothing, self.table)
            yield from self.compose_preview()

    def on_mount(self) -> None:
        self.set_focus(self.search if self.placeholder else self.table)
        self.look_at_files()

    @property
    def list_width(self) -> int:
        return self._frame.outer_size.width or self.app.size.width

    @property
    def items(self) -> Sequence[Item]:
        """They are found only when they are wanted, so a search that is typed ahead costs one query."""
        if self._is_stale:
            self._is_stale, self._filled_for, self.total = False, None, 0
            self._items = self.find()
            self.total = max(self.total, len(self._items))
            if self.edition and not self.index.complete:  # the question found the index damaged
                self.look_at_files()
        if self.table.is_mounted and self._filled_for != (self.lang, self.list_width):
            self._filled_for = (self.lang, self.list_width)
            self.table.show(self.columns(), [(self.identity(item), self.cells(item)) for item in self._items])
            if not self._follows:
                self.table.move_cursor(row=0)
        return self._items

    @property
    def chosen(self) -> Item | None:
        items = self.items
        return items[min(self.table.cursor_row, len(items) - 1)] if items else None

    def find_again(self, *, from_the_top: bool = False) -> None:
        self._is_stale = True
        if from_the_top:
            self._follows, self.limit = False, ROWS_AT_ONCE

    def look_at_files(self) -> None:
        app = self.app

        def progress(done: int, total: int) -> None:
            self._progress, self._is_stale = (done, total), True
            app.wake()

        def done(_: None) -> None:
            self._progress, self._is_stale, self._looked_at = None, True, time.monotonic()
            self.edition += 1

        if self._looked_at is not None:
            self._looked_at = None
            app.in_background(lambda: self.index.refresh(progress, lambda: self.is_closed), done)

    def move(self, key: str) -> bool:
        listed = len(self.items)
        moved, self._follows = self.table.press(key), True
        if moved and self.table.cursor_row >= listed - ROWS_AT_ONCE // 4 and self.total > listed:
            self.limit += ROWS_AT_ONCE
            self.find_again()
        return moved

    def press(self, key: str) -> bool:
        if self._looked_at is not None and time.monotonic() - self._looked_at > STALE_AFTER_S:
            self.look_at_files()
        before = self.search.value
        if self.placeholder and self.search.press(key):
            if self.search.value != before:
                self.find_again(from_the_top=True)
            return True
        return self.move(key)

    def paste(self, text: str) -> None:
        if self.placeholder:
            self.search.paste(text.strip())
            self.find_again(from_the_top=True)

    def on_click(self) -> None:
        self._follows = True

    def resumed(self) -> None:
        self.find_again()
        self.look_at_files()

    def place_words(self) -> Line:
        """In the list's bottom border: the progress of the indexing, or else where the highlight is."""
        if (progress := self._progress) and progress[1]:
            words = Text("正在建立索引 {n} / {all}", "indexing {n} of {all}", n=progress[0], all=progress[1])
            return [span(words(self.lang), "warning")]
        if not self.edition:
            return [span(Text("正在核对文件……", "looking at the files…")(self.lang))]
        return [span(f"{self.table.cursor_row + 1} / {self.total}")] if self.items else []

    def redraw(self) -> None:
        size, lang = self.app.size, self.lang
        self.set_class(size.width >= WIDE, "wide")
        self.search.placeholder = self.placeholder(lang) if self.placeholder else ""
        self.table.visible = bool(self.items)
        words = self.nothing if self.edition else READING  # said only once it is certain
        self._nothing.show(
            [] if self.items else [[], *wrap(words(lang), self.list_width - 4, "dim", indent=2)]
        )
        self._remarks.show(self.remarks(size.width - 1))
        self._frame.set_titles(self.heading(), self.place_words())


class Preview(Generic[Result]):
    """The result of slow work on the chosen row. One job runs at a time, so a held key piles up none."""

    def __init__(self, app: BaseApp) -> None:
        self._app = app
        self._busy = False
        self._made: tuple[Hashable, int, Result | JjgError] | None = None

    def of(self, key: Hashable, edition: int, work: Callable[[], Result]) -> Result | JjgError | None:
        """None until it is ready. The result of an earlier `edition` stays in view until then."""

        def attempt() -> tuple[Hashable, int, Result | JjgError]:
            try:
                return key, edition, work()
            except JjgError as error:
                return key, edition, error
            except Exception as error:  # kept as the result, or every frame would try again
                return (
                    key,
                    edition,
                    JjgError(Text("无法预览（{why}）", "no preview ({why})", why=repr(error))),
                )

        def done(made: tuple[Hashable, int, Result | JjgError]) -> None:
            self._busy, self._made = False, made

        if not self._busy and (self._made is None or self._made[:2] != (key, edition)):
            self._busy = True
            self._app.in_background(attempt, done)
        return self._made[2] if self._made and self._made[0] == key else None


def write_file(app: BaseApp, write: Callable[[], Path]) -> None:
    """In the background. Where the user has gone on meanwhile, no dialog gets in the way of their keys."""
    asking = app.screens[-1]

    def tell(path: Path) -> None:
        from jjg.tui.screens.printing import FileScreen

        if app.screens[-1:] == [asking]:
            app.message = None
            app.show(FileScreen(path))
        else:
            app.say(Text("已写入 {path}", "Written to {path}", path=path))

    app.say(Text("正在生成文件……", "Writing the file…"), "dim")
    app.in_background(write, tell)


def ask_to_export(app: BaseApp, name: str, sheets: Callable[[], listings.Sheets]) -> None:
    """Into the lab's documents/lists, under a name that has the time in it."""

    def write(suffix: str) -> None:
        path = app.lab.documents / "lists" / f"{name}-{datetime.now():%Y%m%d-%H%M%S}{suffix}"
        write_file(app, lambda: listings.export(path, sheets(), app.lab))

    choices = [
        Choice(Text("Excel 工作簿", "Excel workbook"), lambda: write(".xlsx"), ".xlsx"),
        Choice("CSV", lambda: write(".csv"), ".csv"),
    ]
    app.show(MenuScreen(Text("导出为", "Export as"), choices))
