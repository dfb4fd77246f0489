"""Putting values into a sheet. Typed, pasted and instrument readings all end in `store`."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date, datetime
from typing import Any

from jjg.procedures.core import kinds
from jjg.procedures.core.document import Change, value_at
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Cell
from jjg.procedures.core.text import Text
from jjg.tui.controller.edit_buffer import Draft, options_of
from jjg.tui.controller.form_cursor import Sheet
from jjg.tui.keys import RefusedError, is_character

_MOVES = ("up", "down", "left", "right", "tab", "shift+tab", "home", "end")


def doubt_about(cell: Cell, raw: Any) -> Text | None:
    """Why a stored value looks like a slip, if it does."""
    if raw is None or (cell.question is None and cell.field.plausible is None):
        return None
    value = cell.field.kind.read(raw, cell.field.unit)
    return (cell.question(value) if cell.question else None) or cell.field.doubt(value)


class Entry:
    def __init__(self, sheet: Sheet, question: Callable[[Text], None]) -> None:
        self.sheet = sheet
        self.draft = Draft()
        self.advance = sheet.advance
        self.stored: Callable[[Cell], None] = lambda cell: None
        self.replaced: Callable[[Cell, Any], None] = lambda cell, old: None
        self._question = question

    def store(self, cell: Cell, value: Any, source: str, more: tuple[Change, ...] = ()) -> None:
        """A doubtful value is stored too, and then questioned: the values behind it keep their places."""
        backing, old = self.sheet.backing, self.sheet.value(cell)
        is_new = value is not None and old is None
        along = cell.along(value, backing.stamp()) if cell.along and value is not None else ()
        along = cell.cleared() if value is None else along
        measured = is_new and bool(cell.field.instrument or cell.timer)
        here = self.sheet.cell
        backing.apply([Change(cell.key, value), *more, *along], source, measured)
        if here and here.key == cell.key:
            self.sheet.follow(cell.key)
        if is_new:
            self.stored(cell)
        elif old is not None and old != value:
            self.replaced(cell, old)
        now = self.sheet.cell
        if doubt := doubt_about(now if now and now.key == cell.key else cell, value):
            self._question(doubt)

    def commit(self, source: str = "typed") -> None:
        """Store the draft, if there is one. A refused draft stays, and takes no more until it is mended."""
        cell = self.sheet.cell
        if self.draft and cell:
            try:
                self.store(cell, self.draft.value(cell, self._day_of(cell)), source)
            except JjgError as error:
                self.draft.refusal = RefusedError(error.message, () if error.key == cell.key else error.key)
                raise self.draft.refusal from None
        self.draft.clear()

    def _day_of(self, cell: Cell) -> date:
        """The day that a time typed alone belongs to."""
        known = self.sheet.value(cell) or value_at(self.sheet.backing.document, ("record", "date"))
        return (
            kinds.Day().read(known, "")
            if known and isinstance(cell.field.kind, kinds.Moment)
            else date.today()
        )

    def press(self, key: str) -> bool:
        cell, draft = self.sheet.cell, self.draft
        if key == "enter":
            self.commit()
            self.advance()
        elif cell and draft and key in ("up", "down") and draft.candidates(cell):
            draft.step(cell, 1 if key == "down" else -1, None)
        elif key in _MOVES:
            self.commit()
            self.sheet.move(key)
        elif key == "escape" and draft:
            draft.clear()
        else:
            return cell is not None and self._edit(cell, key)
        return True

    def _edit(self, cell: Cell, key: str) -> bool:
        draft, stored = self.draft, self.sheet.value(cell)
        if key == "backspace":
            shown = "" if stored is None or draft.erased else cell.field.kind.show(stored)
            draft.write((draft.text if draft else shown if isinstance(shown, str) else "")[:-1])
            draft.erased = True
        elif key == "delete":
            if not draft:
                self.store(cell, None, "typed")
            draft.clear()
        elif not is_character(key):
            return False
        elif draft.refusal:
            raise draft.refusal
        elif key == " " and not draft.text:
            return self._space(cell, stored)
        else:
            draft.write(draft.text + key)
        return True

    def _space(self, cell: Cell, stored: Any) -> bool:
        kind = cell.field.kind
        if options_of(cell):
            self.draft.step(cell, 1, cell.field.default if stored is None else stored)
        elif isinstance(kind, kinds.Flag):
            self.store(cell, not (stored is not None and kind.read(stored, "")), "typed")
            if stored is None:
                self.advance()
        elif isinstance(kind, kinds.Moment | kinds.Day) and stored is None:
            self.store(cell, kind.read(datetime.now().replace(microsecond=0), ""), "typed")
            self.advance()
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        """Lines and tabs part values, as in a spreadsheet. Each is stored as if typed with Enter."""
        if self.draft.refusal:
            raise self.draft.refusal
        if not re.search(r"[\t\r\n]", text):
            self.draft.write(self.draft.text + text if self.sheet.cell else "")
            return
        values = [value for line in text.splitlines() if line.strip() for value in line.rstrip().split("\t")]
        for done, value in enumerate(values):
            try:
                if self.sheet.cell is None:
                    raise JjgError(Text("没有空格子了", "there is no empty cell left"))
                self.draft.write(self.draft.text + value)
                self.commit("pasted")
            except JjgError as error:
                words = Text(
                    "已存入 {all} 个值中的前 {done} 个：{why}",
                    "The first {done} of {all} values are stored: {why}",
                    done=done,
                    all=len(values),
                    why=error.message,
                )
                raise JjgError(words) from None
            self.advance()
