"""The first screen: procedures, unfinished work, recent sessions and what falls due."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.procedure import AnyProcedure
from jjg.procedures.core.report import Verdict
from jjg.procedures.core.text import Text
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.store import local
from jjg.tui.keys import Binding, key_name
from jjg.tui.lines import SIGNS, Line, fit, outcome, span, to_height, width_of, wrap
from jjg.tui.screens.base import Screen
from jjg.tui.shell import Shell
from jjg.tui.widgets.picker import Picker, marked

if TYPE_CHECKING:
    from jjg.sessions.archive.due import Due
    from jjg.sessions.archive.entries import Entry

DUE_WITHIN_DAYS = 30
LISTED = 40


class _Lists(NamedTuple):
    unfinished: Sequence[Entry] = ()
    recent: Sequence[Entry] = ()
    due: Sequence[Due] = ()


class _Row(NamedTuple):
    line: Line
    what: object = None  # a procedure or a path; None for a heading
    opens: Callable[[], object] | None = None


class HomeScreen(Screen):
    help = (
        Text(
            "按 1 至 4 开始新的检定，或用 ↑↓ 选一条记录按 Enter 打开。每个值在输入时即已存盘，"
            "随时可以退出，下次接着做。",
            "Press 1 to 4 to begin a verification, or choose a session with ↑↓ and open it with Enter. "
            "Every value is saved as it is entered, so you can leave at any time and go on later.",
        ),
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._lists = _Lists()
        self._interrupted = self._find_interrupted()
        self._chosen: object = next(iter(self._interrupted), None)
        self._picker = Picker()
        self._progress = (0, 0)
        self._lab_trouble: list[JjgError] = []
        self._needs_look = True
        self._looking = False

    @property
    def title(self) -> Text | str:  # type: ignore[override]
        return f"jjg  {self.shell.lab.settings.name or self.shell.lab.folder}"

    @staticmethod
    def _find_interrupted() -> list[Path]:
        return [path for path in local.interrupted("bookmarks") if path.is_file()]

    def _look(self) -> None:
        """Fill the lists on a thread: at once from the index as it is, and again when it is fresh."""
        self._needs_look, self._looking = False, True
        shell = self.shell

        def ask() -> None:
            index = shell.index
            self._lists = _Lists(
                index.unfinished(LISTED), index.recent(LISTED), index.due(date.today(), DUE_WITHIN_DAYS)
            )
            shell.wake()

        def advance(done: int, total: int) -> None:
            self._progress = (done, total)
            if done:
                ask()

        def work() -> None:
            try:
                ask()
                shell.index.refresh(advance, lambda: shell.screens[-1:] != [self])
                ask()
                self._lab_trouble = self._check_lab()
            finally:
                self._progress, self._looking = (0, 0), False

        shell.in_background(work, lambda _: None)

    def _check_lab(self) -> list[JjgError]:
        lab = self.shell.lab
        try:
            return [JjgError(note.message, note.key, lab.file.name) for note in lab.check()]
        except JjgError as error:
            return [JjgError(error.message, error.key, lab.file.name)]

    def resumed(self) -> None:
        self._interrupted = self._find_interrupted()
        self._needs_look = True

    def _session_row(self, entry: Entry, width: int) -> _Row:
        lang = self.lang
        state: Line = []  # the heading says that it is unfinished
        if entry.verdict and entry.issued:
            state = [span(f"{SIGNS[entry.verdict]} {Text('已签发', 'issued')(lang)}", entry.verdict)]
        elif entry.verdict and entry.verdict != Verdict.INCOMPLETE:
            state = [outcome(entry.verdict, lang)]
        what = "  ".join(filter(None, [entry.description(lang), entry.serial, entry.client]))
        line = [*fit([span(entry.number or entry.path.stem)], 14), span(f" {entry.date or ''}  ", "dim")]
        line = fit([*line, *(fit(state, max(9, width_of(state) + 1)) if state else ()), span(what)], width)
        return _Row(line, entry.path, partial(self.shell.open_session, entry.path))

    def _rows(self, width: int) -> list[_Row]:
        lang, lists = self.lang, self._lists
        rows = [_Row([span(Text(" 新的检定", " New verification")(lang), "title")])]
        for number, procedure in enumerate(PROCEDURES.values(), 1):
            line = [span(f"{number}  ", "key"), span(f"{procedure.regulation:14}{procedure.title(lang)}")]
            rows.append(_Row(line, procedure, partial(self._begin, procedure)))
        go_on = span(Text("  从中断的格子接着做", "  go on at the cell where it stopped")(lang), "warning")
        interrupted = [
            _Row([span(path.stem), go_on], path, partial(self.shell.open_session, path))
            for path in self._interrupted
        ]
        groups = {
            Text(" 未正常关闭", " Left open"): interrupted,
            Text(" 未完成", " Unfinished"): [
                self._session_row(e, width) for e in lists.unfinished if e.path not in self._interrupted
            ],
            Text(" 最近的记录", " Recent"): [
                self._session_row(e, width) for e in lists.recent if e.path not in self._interrupted
            ],
        }
        for heading, group in groups.items():
            rows += [_Row([]), _Row([span(heading(lang), "title")]), *group] if group else []
        return rows

    def _place(self, rows: Sequence[_Row]) -> int:
        """The choice is kept by what it is, so that a list which fills meanwhile does not move it."""
        return next((n for n, row in enumerate(rows) if row.what is not None and row.what == self._chosen), 1)

    def _foot(self, width: int) -> list[Line]:
        lang, due, (done, total) = self.lang, self._lists.due, self._progress
        lines = [
            line
            for error in self._lab_trouble[:1]
            for line in wrap(f"! {error(lang)}", width - 1, "warning", indent=1)
        ][:2]
        if due:
            own = sum(entry.own for entry in due)
            words = Text(
                " {days} 天内到期或已过期：标准器 {own} 件，送检器具 {others} 件",
                " Due within {days} days, or overdue: {own} of the lab's own, {others} of clients'",
                days=DUE_WITHIN_DAYS,
                own=own,
                others=len(due) - own,
            )
            lines.append([span(words(lang), "warning")])
        if total > LISTED:
            words = Text(
                " 正在建立索引 {done}/{total}", " Indexing {done} of {total}", done=done, total=total
            )
            lines.append([span(words(lang), "dim")])
        more = (binding for binding in self.bindings() if not binding.on_bar and not binding.key.isdigit())
        keys = [(span(f" {key_name(b.key, lang)}", "key"), span(f" {b.label(lang)} ")) for b in more]
        return [[], *lines, [piece for pair in keys for piece in pair]]

    def body(self, width: int, height: int) -> list[Line]:
        if self._needs_look and not self._looking and self.shell.is_shown:
            self._look()
        rows, foot = self._rows(min(width, 120) - 2), self._foot(width)
        self._picker.index = place = self._place(rows)
        room = height - len(foot)
        shown = [
            rows[n].line if rows[n].what is None else marked(rows[n].line, min(width, 120), n == place)
            for n in self._picker.window(len(rows), room)
        ]
        return [*to_height(shown, room), *foot]

    def press(self, key: str) -> bool:
        rows = [row for row in self._rows(80) if row.what is not None]
        mover = Picker()
        mover.index = next((n for n, row in enumerate(rows) if row.what == self._chosen), 0)
        if mover.press(key, len(rows)):
            self._chosen = rows[mover.index].what
        elif key == "enter" and (opens := rows[mover.index].opens):
            opens()
        else:
            return key == "escape"
        return True

    def _begin(self, procedure: AnyProcedure) -> None:
        from jjg.tui.screens.setup import SetupScreen

        self.shell.push(SetupScreen(self.shell, procedure))

    def _open(self, module: str, screen: str) -> None:
        self.shell.push(getattr(import_module(f"jjg.tui.screens.{module}"), screen)(self.shell))

    def _operator(self) -> None:
        from jjg.tui.screens.operator import ask_operator

        ask_operator(self.shell)

    def bindings(self) -> list[Binding]:
        return [
            Binding("a", Text("档案", "archive"), partial(self._open, "archive", "ArchiveScreen")),
            Binding("r", Text("台账", "register"), partial(self._open, "register", "RegisterScreen")),
            Binding(
                "f2", Text("仪器", "instruments"), partial(self._open, "instruments", "InstrumentsScreen")
            ),
            Binding("d", Text("到期", "due"), partial(self._open, "due", "DueScreen"), False),
            Binding("h", Text("历年结果", "history"), partial(self._open, "history", "HistoryScreen"), False),
            Binding(
                "s",
                Text("实验室设置", "laboratory"),
                partial(self._open, "laboratory", "LaboratoryScreen"),
                False,
            ),
            Binding("f6", Text("换人", "operator"), self._operator, False),
            *(
                Binding(str(n), p.title, partial(self._begin, p), False)
                for n, p in enumerate(PROCEDURES.values(), 1)
            ),
        ]
