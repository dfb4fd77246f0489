"""Beginning a session: the procedure's few questions, or the instrument's last session."""

from __future__ import annotations

from datetime import date
from functools import partial
from pathlib import Path

from jjg.procedures.core.document import Document
from jjg.procedures.core.form import Block
from jjg.procedures.core.procedure import AnyProcedure
from jjg.procedures.core.starting import Setup
from jjg.procedures.core.text import Text
from jjg.sessions.lab.new_sessions import create_session, following
from jjg.sessions.store.editor import now
from jjg.tui.screens.dialog import DialogScreen
from jjg.tui.screens.menu import Choice, MenuScreen
from jjg.tui.shell import Shell


class SetupScreen(DialogScreen):
    def __init__(self, shell: Shell, procedure: AnyProcedure) -> None:
        self._procedure = procedure
        self._offered: str | None = None
        shell.reread_lab()
        shell.lab.check()
        title = Text(
            "新的检定：{regulation} {what}",
            "New: {regulation} {what}",
            regulation=procedure.regulation,
            what=procedure.title,
        )
        self._register = shell.lab.register
        super().__init__(shell, title, procedure.starting.Setup, self._lay_out, block=self._questions)
        for instrument in shell.station.instruments.values():
            if instrument.role == "climate":
                instrument.start()  # so that the session can begin with a reading of the room

    def _questions(self, answers: Setup) -> Block:
        return self._procedure.starting.block(answers, self._register, date.today())

    def _lay_out(self, answers: Setup) -> None:
        self._create(self._procedure.starting.lay_out(answers, self._register, date.today()))

    def _create(self, document: Document) -> None:
        shell = self.shell
        shell.open_session(create_session(shell.lab, document, shell.operator, now()), fresh=True)

    def advance(self) -> None:
        serial = self.answers.serial
        last = (
            self.shell.index.last_for(self._procedure.id, serial)
            if serial and serial != self._offered
            else None
        )
        self._offered = serial
        if last is None:
            super().advance()
            return
        question = Text(
            "{serial} 于 {day} 检定过：{what}，{client}（{number}）",
            "{serial} was verified on {day}: {what}, {client} ({number})",
            serial=serial,
            day=last.date,
            what=last.description,
            client=last.client or "—",
            number=last.number or last.path.stem,
        )
        choices = [
            Choice(
                Text(
                    "沿用：器具信息、布置和上次的结果",
                    "Follow on: the instrument, its layout and its last results",
                ),
                partial(self._follow, last.path),
            ),
            Choice(Text("重新布置", "Lay it out afresh"), super().advance),
        ]
        self.shell.push(MenuScreen(self.shell, self.title, choices, question))

    def _follow(self, path: Path) -> None:
        self._create(following(path, self.shell.lab, date.today()))
        self.shell.screens.remove(self)
