"""The actions that a procedure offers at the cursor: their keys, their dialogs, and carrying them out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from jjg.procedures.core.document import Change
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Action, Dialog, Label, Shortcut
from jjg.procedures.core.report import Verdict
from jjg.procedures.core.text import Text, say
from jjg.sessions.store.opening import Opened
from jjg.tui.controller.acquisition import Bench
from jjg.tui.controller.form_cursor import Stop
from jjg.tui.keys import Binding
from jjg.tui.screens.dialog import DialogScreen


class FormActions:
    """Call it with the desk's lock held."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.desk = bench.desk
        self.sheet = bench.desk.sheet
        self.shell = bench.desk.shell

    def bindings(self) -> list[Binding]:
        """After a failure its remedy comes first, so that the bar has room for it."""
        failed = self.desk.report.verdict is Verdict.FAIL
        return sorted(self._in_reach(), key=lambda bound: failed and bound.key != Shortcut.ADJUST.value)

    def _in_reach(self) -> Iterator[Binding]:
        sheet, here, seen = self.sheet, self.sheet.cursor, self.desk.editor.state
        taken: set[Shortcut | None] = {None}
        for action in sheet.actions():
            key = action.shortcut.value if action.shortcut and action.shortcut not in taken else ""
            taken.add(action.shortcut)
            row = here if any(action is own for own in sheet.row(here).actions) else None
            yield Binding(key, action.label, partial(self._act, action, row, seen))
        # A row's last value moves the cursor on, just when the row is seen to need rejecting or trimming.
        if (left := sheet.just_left()) and left.cell:
            serving = {Shortcut.REJECT, Shortcut.ADJUST if left.cell.load else None} - taken
            for action in sheet.row(left).actions:
                if action.shortcut and action.shortcut in serving:
                    yield Binding(action.shortcut.value, action.label, partial(self._act, action, left, seen))

    def _act(self, action: Action, row: Stop | None, seen: Opened) -> None:
        """`row` is where the action is from, if it is a row's own."""
        if self.desk.editor.state is not seen:  # an instrument has stored something behind the menu
            raise JjgError(Text("记录刚有新的读数；请重新选择", "A reading has just come in; choose again"))
        dialog = action.does
        if not isinstance(dialog, Dialog):
            self._carry_out(action, row, dialog())
            return

        def done(answers: object) -> None:
            with self.desk.lock:
                self._carry_out(action, row, dialog.done(answers))

        # Nothing may be stored behind the dialog, whose changes are made for the session as it is now.
        self.bench.pause()
        screen = DialogScreen(self.shell, action.label, dialog.model, done, dialog.initial, dialog.block)
        screen.subject = self._row_words(row) if row else ""
        self.shell.push(screen)

    def _row_words(self, stop: Stop) -> str:
        sheet = self.sheet
        words = [sheet.parts(stop.page)[stop.part].title]
        for part in sheet.row(stop).parts:
            if isinstance(part, Label):
                words.append(part.words)
            elif (value := sheet.value(part)) is not None:
                words.append(part.field.kind.show(value))
        return "  ".join(filter(None, (say(word, self.shell.lang).strip() for word in words)))

    def _carry_out(self, action: Action, row: Stop | None, changes: Sequence[Change]) -> None:
        sheet = self.sheet
        self.bench.timing.keep_rows(key for key, value in changes if value is None)
        if row:
            sheet.go(row)
        self.desk.apply(changes, "form")
        if action.shortcut is Shortcut.REMOVE:
            self.shell.say(Text("已删除；^Z 恢复", "Removed; ^Z brings it back"), "warning")
        if action.then and sheet.go_to_key(action.then):
            return
        if action.shortcut in (Shortcut.ALL_CONFORM, Shortcut.REJECT) and not sheet.is_open(sheet.cursor):
            sheet.go_to_open()
