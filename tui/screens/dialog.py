"""A few questions, declared as a model and answered on the same grid as a session."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from jjg.procedures.core.blocks import model_block
from jjg.procedures.core.document import Change, Document, changed
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Block, Need, Page, Part, Stamp
from jjg.procedures.core.loading import load
from jjg.procedures.core.text import Text
from jjg.tui.controller.cell_editor import Entry
from jjg.tui.controller.form_cursor import Sheet
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, span, to_height, wrap
from jjg.tui.screens.base import Screen
from jjg.tui.shell import Shell
from jjg.tui.widgets.grid import Grid, prompt


def typed_path(answer: str, *folders: Path) -> Path:
    """The file that an answer names, perhaps in quotes: in the first of `folders` that has it."""
    typed = Path(os.path.expanduser(answer.strip("\"'")))
    return next(filter(os.path.exists, (folder / typed for folder in folders)), typed)


class DialogScreen(Screen):
    """Enter goes through the needed cells, and after the last one calls `done` with the answers.

    The dialog has closed by then, and comes back if `done` raises `JjgError`.
    `document` holds the answers as a file would; `answers` holds them as the model.
    """

    help: Sequence[Text] = (
        Text(
            "输入后按 Enter 进入下一项，最后一项之后即确定；不输入就按 Enter 则保留原值。↑↓ 和 "
            "Tab 可到达其余各项。有选项时，按空格轮换，或输入开头几个字。Del 清除。",
            "Type a value and press Enter; after the last one the answers are accepted. Enter alone keeps "
            "what is there. "
            "↑↓ and Tab reach the other lines. Where there are options, Space goes through them, or type "
            "the first letters. Del clears.",
        ),
    )

    def __init__(
        self,
        shell: Shell,
        title: Text | str,
        model: type,
        done: Callable[[Any], object],
        initial: Document | None = None,
        block: Callable[[Any], Block] | None = None,
    ) -> None:
        super().__init__(shell)
        self.title = title
        self.subject = ""  # what the answers will be applied to
        self._model = model
        self._done = done
        self._block = block or (lambda _answers: model_block(model))
        self.show(initial or {})
        self.sheet = Sheet(self)
        self.entry = Entry(self.sheet, lambda doubt: shell.say(doubt, "warning"))
        self.entry.advance = self.advance
        self._grid = Grid(self.entry)
        stops = self.sheet.stops(0, 0)
        self.sheet.go(next((stop for stop in stops if stop.cell and stop.cell.need is Need.NEEDED), stops[0]))

    def show(self, document: Document) -> None:
        """Replace the answers; also the way to have the block built again."""
        self.answers: Any = load(self._model, document)[0]
        self.document = document
        self._pages = [
            Page("dialog", Text("问题", "Questions"), lambda: [Part("", lambda: self._block(self.answers))])
        ]

    def pages(self) -> Sequence[Page]:
        return self._pages

    def apply(self, changes: Sequence[Change], source: str, measured: bool) -> None:
        self.show(changed(self.document, changes))

    def stamp(self) -> Stamp:
        return Stamp(self.shell.operator, datetime.now().replace(microsecond=0))

    def advance(self) -> None:
        here = self.sheet.cursor
        later = [stop for stop in self.sheet.stops(0, 0) if stop[:4] > here[:4] and stop.cell]
        if here.cell and here.cell.need is not Need.OPTIONAL:
            later = [stop for stop in later if stop.cell and stop.cell.need is not Need.OPTIONAL]
        if later:
            self.sheet.go(later[0])
        else:
            self.accept()

    def accept(self) -> None:
        self.entry.commit()
        shell = self.shell
        if shell.screen is not self:
            return
        place = len(shell.screens) - 1
        del shell.screens[place]
        try:
            self._done(self.answers)
        except BaseException as error:
            shell.screens.insert(place, self)
            if isinstance(error, JjgError) and error.key and self.sheet.go_to_key(error.key):
                raise JjgError(error.message) from None
            raise
        self.closed()
        if shell.screens and len(shell.screens) <= place:
            shell.screen.resumed()

    def body(self, width: int, height: int) -> list[Line]:
        top: list[Line] = [
            *(wrap(self.subject, width - 1, "strong", indent=2)[:3] if self.subject else ()),
            [],
        ]
        lines = [*top, *self._grid.lines(width, height - 3 - len(top), self.lang)]
        return [
            *to_height(lines, height - 3),
            [span("─" * width, "dim")],
            *prompt(self.entry, width, self.lang),
        ]

    def press(self, key: str) -> bool:
        return self.entry.press(key)

    def paste(self, text: str) -> None:
        self.entry.paste(" ".join(text.split()))

    def bindings(self) -> list[Binding]:
        return [
            Binding("enter", Text("下一项", "next"), self.advance),
            Binding("ctrl+s", Text("确定", "accept"), self.accept),
            Binding("escape", Text("取消", "cancel"), self.shell.back),
        ]
