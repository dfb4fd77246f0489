"""The checker's screen: changes, notes, readings and results; then accept, or return."""

from __future__ import annotations

from datetime import date
from functools import partial

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Context
from jjg.procedures.core.report import Status
from jjg.procedures.core.text import Text
from jjg.sessions.issue import reviewing
from jjg.sessions.issue.reviewing import Standing
from jjg.sessions.issue.signers import remember_signers
from jjg.sessions.store.editor import Editor
from jjg.sessions.store.opening import Opened
from jjg.tui import summary
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, wrap
from jjg.tui.review_lines import review_lines
from jjg.tui.screens.base import Screen
from jjg.tui.screens.signing import Answers, ask, likely_signers
from jjg.tui.shell import Shell
from jjg.tui.widgets.pager import Pager

_TONES = {Standing.NONE: "dim", Standing.ACCEPTED: Status.PASS}


def standing_lines(opened: Opened, width: int, lang: str) -> list[Line]:
    words = Text("核验：{what}", "Review: {what}", what=reviewing.standing_words(opened))
    return wrap(words(lang), width, _TONES.get(reviewing.standing(opened), "warning"))


class ReviewScreen(Screen):
    title = Text("核验", "Review")
    help = (
        Text(
            "核对更改、剔除的数据、提示和全部读数，然后通过或退回。核验员不能是检定员。"
            "此后的任何改动都会使核验失效。",
            "Go through the changes, rejected readings, notes and all the readings; then accept or return. "
            "The checker cannot be the verifier. Any later edit voids the review.",
        ),
    )

    def __init__(self, shell: Shell, editor: Editor) -> None:
        super().__init__(shell)
        self.editor = editor
        self._pager = Pager()
        self._made: tuple[Opened, int, str, list[Line]] | None = None

    def _lines(self, opened: Opened, width: int) -> list[Line]:
        report, lang = self.editor.report(), self.lang
        context = Context(
            opened.procedure.model, opened.document, report, self.shell.lab.register, date.today()
        )
        return [
            *wrap(summary.title(opened, lang), width, "title"),
            summary.verdict_line(report, lang),
            *standing_lines(opened, width, lang),
            *review_lines(opened, context, width, lang),
        ]

    def body(self, width: int, height: int) -> list[Line]:
        opened, made = self.editor.state, self._made
        if made is None or made[0] is not opened or made[1:3] != (width, self.lang):
            made = self._made = (opened, width, self.lang, self._lines(opened, width))
        return self._pager.lines(made[3], width, height)

    def press(self, key: str) -> bool:
        return self._pager.press("pagedown" if key == " " else key)

    def bindings(self) -> list[Binding]:
        if self.editor.read_only:
            return []
        accept, send_back = Text("核验通过", "accept"), Text("退回", "return it")
        return [
            Binding("ctrl+y", accept, partial(self._ask, Text("核验通过", "Accept"), ["checker"])),
            Binding("ctrl+r", send_back, partial(self._ask, Text("退回", "Return"), ["checker", "reason"])),
        ]

    def _ask(self, title: Text, needed: list[str]) -> None:
        record, operator = self.editor.state.session.record, self.shell.operator
        can_check = operator in self.shell.lab.settings.people and not reviewing.same_person(
            operator, record.verifier
        )
        checker = operator if can_check else likely_signers(self.shell, record).checker
        ask(self.shell, title, record, needed, Answers(checker), partial(self._decide, self.editor.state))

    def _decide(self, seen: Opened, answers: Answers) -> None:
        editor, checker = self.editor, answers.checker or ""
        if editor.state is not seen:
            raise JjgError(
                Text(
                    "记录刚刚有改动；请按 Esc 重新查看",
                    "The session has just changed; press Esc and look again",
                )
            )
        editor.operator = self.shell.operator
        if answers.reason:
            reviewing.send_back(editor, checker, answers.reason)
        else:
            reviewing.accept(editor, checker)
        remember_signers(self.shell.lab.folder, checker=checker)
        self.shell.pop()
        self.shell.say(reviewing.standing_words(editor.state), "warning" if answers.reason else Status.PASS)
