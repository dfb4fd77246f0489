"""A pasted or imported table, shown as it would go in before anything is stored."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

from textual.app import ComposeResult

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text, joined, say
from jjg.tui.base import BaseApp
from jjg.tui.controller.cell_editor import CellEditor
from jjg.tui.controller.pasted_table import rows_of
from jjg.tui.controller.pasting import NO_START, Paste, Placed, PlacedRow
from jjg.tui.keys import Command
from jjg.tui.screens.base import Dialog
from jjg.tui.widgets.row_table import Column, RowTable
from jjg.tui.widgets.spans import Line, Words, span, to_height, wrap
from jjg.tui.widgets.text import Lines

Guard = Callable[[], AbstractContextManager[object]]
MOST_COLUMNS = 7
NAMED = 20  # the columns that are kept for a row's name


def paste_text(app: BaseApp, editor: CellEditor, text: str, guard: Guard = nullcontext) -> None:
    """One value is put into the cell as if typed. Lines and tabs part several, as in a spreadsheet."""
    if editor.cursor.cell is None:
        raise JjgError(NO_START)
    if editor.buffer.refusal or not any(mark in text for mark in "\t\r\n"):
        editor.paste(text)
    elif text.strip():
        if editor.buffer:  # a value that was typed first keeps its cell
            editor.press("enter")
        paste = Paste(editor, rows_of(text))
        if paste.is_plain:
            _store(app, paste, "pasted")
        else:
            app.show(PasteScreen(Text("粘贴", "Paste"), paste, "pasted", guard))


def _store(app: BaseApp, paste: Paste, source: str) -> None:
    count = paste.store(source)
    if count > 1 and not app.message:
        app.say(
            Text("已存入 {n} 个值；^Z 全部撤销", "{n} values are stored; ^Z takes them all back", n=count)
        )


def _shown(value: Placed) -> Line:
    if not value.stop:
        return [span(f"✗ {value.text}", "fail")] if value.text else []
    return [span(f"! {value.text}", "warning") if value.remark else span(value.text, "strong")]


def _remarks(rows: Iterable[PlacedRow]) -> list[Text]:
    """The first value with each remark. Those that are left out come first."""
    first: dict[Text, Placed] = {}
    for value in sorted((value for row in rows for value in row.values), key=lambda value: bool(value.stop)):
        if value.text and value.remark:
            first.setdefault(value.remark, value)
    return [Text("{text}：{why}", "{text}: {why}", text=v.text, why=why) for why, v in first.items()]


class PasteScreen(Dialog):
    DEFAULT_CSS = """
    PasteScreen #dialog.panel { width: 96; }
    PasteScreen #summary { height: auto; margin-bottom: 1; }
    PasteScreen RowTable { height: auto; max-height: 42vh; }
    PasteScreen #remarks { height: 3; border-top: solid $border-blurred; }
    """
    help = (
        Text(
            "每一行旁边是它将存入的位置。标 ✗ 的值不存入；标 ! 的值会存入，但可疑或会取代原值。",
            "Beside each row stands the place that it will go to. A value marked ✗ is left out. One marked ! "
            "is stored, but is doubtful or replaces another.",
        ),
    )

    def __init__(self, caption: Text | str, paste: Paste, source: str, guard: Guard) -> None:
        super().__init__(caption)
        self.plan = paste
        self._source = source
        self._guard = guard
        self._filled: object = None
        self._summary, self._remarks = Lines(id="summary"), Lines(id="remarks")
        self._table = RowTable[tuple[int, int]]()

    def compose_body(self) -> ComposeResult:
        yield from (self._summary, self._table, self._remarks)

    def press(self, key: str) -> bool:
        return self._table.press(key)

    def commands(self) -> Iterable[Command]:
        yield Command("enter", Text("存入", "store"), partial(self.finish, self._store))
        if self.plan.could_go_on:
            label = Text("接着填下面各组", "on to the next boxes")
            yield Command("tab", label, partial(self._plan_again, onward=True))
        if self.plan.could_grow:
            label = Text("在本表增加行", "add rows here")
            yield Command("ctrl+n", label, partial(self._plan_again, grow=True))
        if self.plan.choices:
            turns: list[int | None] = [None, *self.plan.choices]
            only = turns[(turns.index(self.plan.only) + 1) % len(turns)]
            again = partial(self._plan_again, only="all" if only is None else only)
            yield Command(" ", Text("只取一列", "one column"), again)

    def _store(self) -> None:
        with self._guard():
            _store(self.app, self.plan, self._source)

    def _plan_again(self, **how: Any) -> None:
        with self._guard():
            self.plan = Paste(self.plan.editor, self.plan.given, **how)

    def _summary_lines(self, width: int) -> list[Line]:
        values, lang = self.plan.values, self.lang
        stored = sum(bool(value.stop) for value in values)
        words = Text(
            "按 Enter 存入 {all} 个值中的 {n} 个。",
            "Enter stores {n} of {all} values.",
            n=stored,
            all=len(values),
        )
        lines = wrap(words(lang), width, "strong" if stored == len(values) else "warning")
        if self.plan.only is not None:
            only = Text(
                "只取这一列：{name}",
                "Only the column {name} is taken",
                name=self.plan.choices[self.plan.only],
            )
            lines.append([span(only(lang), "key")])
        if skipped := self.plan.table.skipped:
            text = " / ".join("  ".join(filter(None, row)) for row in skipped)
            lines.append(
                [span(Text("当作标题：{text}", "Taken as headings: {text}", text=text)(lang), "dim")]
            )
        if labels := "  ".join(filter(None, self.plan.table.labels)):
            lines.append(
                [span(Text("当作行名：{text}", "Taken as labels: {text}", text=labels)(lang), "dim")]
            )
        remarks = _remarks(self.plan.rows)[:2]
        return [*lines, *([span(remark(lang), "warning")] for remark in remarks)]

    def _fill(self, width: int) -> None:
        """A row that is too wide goes on in further lines, since a figure that is cut cannot be checked."""
        plan, lang = self.plan, self.lang
        longest = max(len(value.text) for value in plan.values) + len("✗ ") if plan.values else 1
        most = max((len(row.values) for row in plan.rows), default=1)
        count = min(most, MOST_COLUMNS if plan.is_column else most, max((width - NAMED) // (longest + 2), 1))
        titles: Sequence[Text | str] = [*(plan.header if count == most else ()), *[""] * count][:count]
        columns = [Column(Text("存入", "Goes to"), shrinks=True), *(Column(t, right=True) for t in titles)]
        rows: list[tuple[tuple[int, int], Sequence[Words]]] = []
        for n, row in enumerate(plan.rows):
            for first in range(0, len(row.values), count):
                name = "" if first else say(row.place, lang) or "—"
                rows.append(((n, first), [name, *to_height(map(_shown, row.values[first:][:count]), count)]))
        self._table.show(columns, rows)

    def redraw(self) -> None:
        width = min(self.app.size.width, 96) - 4
        if self._filled != (filled := (self.plan, self.lang, width)):
            self._filled = filled
            self._summary.show(self._summary_lines(width))
            self._fill(width)
        place = self._table.chosen
        remarks = _remarks([] if place is None else [self.plan.rows[place[0]]])
        self._remarks.show(wrap(joined(remarks, "；", "; ")(self.lang), width)[:2])
