"""A session's form: the grid, live results and instruments."""

from __future__ import annotations

from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Block, Part
from jjg.procedures.core.report import Status
from jjg.procedures.core.text import Text, joined
from jjg.sessions.store.editor import Editor
from jjg.tui.controller.acquisition import Bench
from jjg.tui.controller.session_controller import Desk
from jjg.tui.keys import Binding, is_character
from jjg.tui.lines import Line, side_by_side, span, to_height, wrap
from jjg.tui.screens.base import Screen
from jjg.tui.screens.form_commands import FormCommands
from jjg.tui.shell import Shell
from jjg.tui.widgets import form_frame
from jjg.tui.widgets.findings import finding_lines
from jjg.tui.widgets.grid import Grid, prompt
from jjg.tui.widgets.panels import panel_lines
from jjg.tui.widgets.results import Results

OVERVIEW_FROM_COLUMNS = 120
OVERVIEW_COLUMNS = 38


class FormScreen(Screen):
    help = (
        Text(
            "输入数值后按 Enter：立即存盘，光标移到下一个待测的格子（画有 ____）。"
            "从表格软件粘贴的一列数也一样。空格从仪器取下一个稳定示值、启停秒表、打勾或轮换选项。",
            "Type a value and press Enter: it is saved at once, and the cursor goes to the next thing to "
            "measure (drawn ____). "
            "A column pasted from a spreadsheet does the same. Space takes the instrument's next stable "
            "reading, starts and stops a watch, ticks, or goes through options.",
        ),
        Text(
            "方向键和 Tab 在格子间移动，PgUp、PgDn 翻页，Home、End 到页首页尾。退格修改，Del 清除；"
            "被改掉的值留在记录中。可疑的值照存，标上 ?。^S 为就近的滴流或耐压计时，在任何位置都能停表。",
            "The arrows and Tab move between cells, PgUp and PgDn between pages, Home and End within one. "
            "Backspace mends and Del clears; the old value stays on the record. A doubtful value is "
            "stored, and marked ?. ^S times the nearest drip or hold, and stops a watch from anywhere.",
        ),
        Text(
            "✓ 合格　✗ 不合格　↻ 需重测　… 未记录　! 条件不符或提示",
            "✓ pass   ✗ fail   ↻ measure again   … not yet recorded   ! conditions not met, or a note",
        ),
    )

    def __init__(self, shell: Shell, path: Path, *, fresh: bool = False) -> None:
        super().__init__(shell)
        self.editor = Editor(path, shell.operator)
        try:
            self.desk = Desk(shell, self.editor)
            self.bench = Bench(self.desk)
            with self.desk.lock:
                self.desk.edited = fresh
                self.bench.connect()
                if fresh:
                    self.bench.climate.log()
                self.desk.place_cursor()
                self.bench.aim()
        except BaseException:
            self.editor.close()
            raise
        self.results = Results()
        self._grid = Grid(self.desk.entry, self._results_under)
        self._commands = FormCommands(self.desk, self.bench, self.results)
        self._stray = False  # characters have been typed where there is no cell
        self._notices_seen = self._notices_shown = 0
        self._insisted = False

    @property
    def live(self) -> bool:  # type: ignore[override]
        bench = self.bench
        return bool(bench.instrument or bench.climate.sensors or bench.timing.running)

    def heading(self, width: int) -> Line:
        return form_frame.title_bar(self.desk, width, self.lang)

    def _results_under(self, part: Part, block: Block, width: int) -> list[Line]:
        found = (
            self.desk.report.find(*about)
            for about in (part.about if block.results is None else block.results)
        )
        wanted = [finding for finding in found if finding and finding.status is not Status.NOT_REQUIRED]
        return [line for finding in wanted for line in finding_lines(finding, width, self.lang)]

    def body(self, width: int, height: int) -> list[Line]:
        desk, lang = self.desk, self.lang
        with desk.lock:
            desk.judge_if_quick()
            foot = [form_frame.rule(desk, width, lang), *panel_lines(self.bench, lang), *self._prompt(width)]
            room = max(height - 1 - len(foot), 1)
            lines = to_height(self._page(width, room), room)
            desk.drawn.set()
            return [form_frame.tabs(desk, width, lang), *lines, *foot]

    def _page(self, width: int, height: int) -> list[Line]:
        desk, lang = self.desk, self.lang
        if desk.sheet.beyond:
            return self.results.lines(desk.report, bool(desk.sheet.shows), width, height, lang)
        has_overview = width >= OVERVIEW_FROM_COLUMNS
        left = width - OVERVIEW_COLUMNS - 1 if has_overview else width
        grid = self._grid.lines(left, height, lang, hurried=not desk.is_judged)
        if not has_overview:
            return grid
        return side_by_side(
            grid, left, "│", form_frame.overview(desk, OVERVIEW_COLUMNS, height, lang), height
        )

    def _prompt(self, width: int) -> list[Line]:
        desk, lang = self.desk, self.lang
        self._notices_shown = len(self.editor.notices)
        if unseen := self.editor.notices[self._notices_seen :]:
            return [*wrap(joined(unseen, "；", "; ")(lang), width - 1, "warning", indent=1), []][:2]
        if refusal := self.editor.read_only:
            return [*wrap(refusal(lang), width - 1, "warning", indent=1), []][:2]
        if desk.sheet.beyond:
            return [*self.results.detail(desk.report, bool(desk.sheet.shows), width, lang), []][:3]
        lines = prompt(desk.entry, width, lang)
        if self.bench.operator_is_due(desk.sheet.cell) and not desk.entry.draft.refusal:
            due = Text(
                " 该由第二名检定员操作了：按 F6 换人", " A second operator is due: F6 changes who is working"
            )
            return [[span(due(lang), "typing")], lines[0]]
        return lines

    def alarm(self) -> Text | None:
        return self.editor.trouble

    def press(self, key: str) -> bool:
        self._insisted &= key in ("escape", "ctrl+q", "f10")
        with self.desk.lock:
            if key == "escape" and self._notices_shown > self._notices_seen:
                self._notices_seen = self._notices_shown
                return True
            if not is_character(key) and key != "enter":
                self._notices_seen = self._notices_shown
            try:
                return self._press(key)
            finally:
                self.bench.aim()

    def _press(self, key: str) -> bool:
        desk, sheet = self.desk, self.desk.sheet
        if key == "escape" and self.bench.request:
            self.bench.request = None
            return True
        if key in ("pageup", "pagedown"):
            desk.entry.commit()
            sheet.turn_page(1 if key == "pagedown" else -1)
            return True
        if sheet.beyond and (used := self._press_on_results(key)) is not None:
            return used
        if (is_character(key) or key in ("backspace", "delete")) and (refusal := self.editor.read_only):
            raise JjgError(refusal)
        if not sheet.beyond and desk.entry.press(key):
            return True
        if key == "ctrl+z" and desk.entry.draft:
            desk.entry.draft.clear()
            return True
        if key not in ("f1", "f8", "ctrl+q"):
            desk.entry.commit()
            if key != " ":
                desk.judge_now()
        if key == "f10":
            self.bench.pause()  # the menu's actions are made for the session as it is now
        return False

    def _press_on_results(self, key: str) -> bool | None:
        """A value too many, typed ahead, must not follow its Enter back into the form."""
        stray, self._stray = self._stray, is_character(key)
        if is_character(key) or (key == "enter" and stray):
            raise JjgError(
                Text(
                    "这里没有格子，输入未被存入；PgUp 回到表格",
                    "There is no cell here, and that was not stored; PgUp goes back",
                )
            )
        rows = self.results.rows(self.desk.report, bool(self.desk.sheet.shows))
        return self.results.picker.press(key, len(rows)) or None

    def paste(self, text: str) -> None:
        with self.desk.lock:
            try:
                if refusal := self.editor.read_only:
                    raise JjgError(refusal)
                self.desk.entry.paste(text)
            finally:
                self.bench.aim()

    def bindings(self) -> list[Binding]:
        with self.desk.lock:
            return self._commands.bindings()

    def resumed(self) -> None:
        with self.desk.lock:
            self.desk.judge_now()
            self.bench.connect()

    def may_close(self) -> bool:
        """Whatever would be lost is said first; asking again closes all the same."""
        insisted, self._insisted = self._insisted, True
        if not insisted:
            with self.desk.lock:
                self.desk.entry.commit()
            if self.bench.timing.running:
                raise JjgError(
                    Text(
                        "秒表还在走；再按一次则放弃计时", "A watch is still running; ask again to abandon it"
                    )
                )
            if not self.editor.secure():
                raise JjgError(
                    Text(
                        "还有值未能保存；再按一次将丢弃它们",
                        "Some values are saved nowhere; asking again loses them",
                    )
                )
        self._insisted = False
        return True

    def closed(self) -> None:
        with self.desk.lock:
            self.bench.close()
        self.desk.close()
        self.shell.release_instruments()
        if trouble := self.editor.trouble:
            self.shell.farewell.append(
                Text("{path}：{what}", "{path}: {what}", path=self.editor.path, what=trouble)
            )
            self.shell.say(self.shell.farewell[-1], "warning")
        elif (
            self.editor.path.resolve().is_relative_to(self.shell.lab.sessions.resolve())
            and self.shell.screens
        ):
            self.shell.index.update(self.editor.path)

    def rescue(self) -> None:
        self.desk.rescue()
