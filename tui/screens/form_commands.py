"""What can be done on a form besides entering values, and the keys for it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.form import Part
from jjg.procedures.core.report import Finding, Status, Verdict
from jjg.procedures.core.text import Text, say
from jjg.tui import summary
from jjg.tui.controller.acquisition import Bench
from jjg.tui.controller.session_controller import Desk
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, outcome
from jjg.tui.screens.form_actions import FormActions
from jjg.tui.screens.menu import Choice, MenuScreen
from jjg.tui.screens.operator import ask_operator
from jjg.tui.screens.reading import ReadingScreen
from jjg.tui.widgets.results import Results


class FormCommands:
    def __init__(self, desk: Desk, bench: Bench, results: Results) -> None:
        self.desk = desk
        self.sheet = desk.sheet
        self.shell = desk.shell
        self.bench = bench
        self.results = results
        self._actions = FormActions(bench)

    def _locked(self, command: Callable[..., object], *arguments: Any) -> None:
        with self.desk.lock:
            try:
                command(*arguments)
            finally:
                self.bench.aim()

    def bindings(self) -> list[Binding]:
        """The most useful first, as the bar at the foot shows only those that fit."""
        cell, beyond, bench = self.sheet.cell, self.sheet.beyond, self.bench
        writable = not self.desk.editor.read_only
        finished = self.desk.report.verdict in (Verdict.PASS, Verdict.FAIL)
        finished &= beyond or not self.sheet.is_open(self.sheet.cursor)
        connected = bench.instrument_for(cell) is not None
        bound = [
            Binding(
                "f4",
                Text("签发", "issue") if writable else Text("打印", "print"),
                self._issue,
                finished or not writable,
            )
        ]
        if beyond:
            bound.append(Binding("enter", Text("转到", "go there"), self._follow_result))
        elif cell and writable and cell.timer:
            label = Text("停表", "stop") if cell.key in bench.timing.running else Text("计时", "start")
            bound.insert(0, Binding(" ", label, self._take))
        elif cell and writable and cell.field.instrument:
            bound.insert(0, Binding(" ", Text("取数", "take"), self._take, connected))
        if writable:
            bound += self._watch_bindings()
            free = Text("改为手动", "by hand") if bench.hands_free else Text("免按键", "hands-free")
            bound.append(
                Binding(
                    "f5",
                    free,
                    self._toggle_hands_free,
                    bench.hands_free or bool(cell and cell.load and connected),
                )
            )
            bound += self._actions.bindings()
            bound.append(Binding("ctrl+z", Text("撤销", "undo"), self._undo, self.desk.edited))
        narrowed = Text("显示全部", "show all") if self.sheet.shows else Text("只看待处理", "attention only")
        bound += [
            Binding("f3", Text("详情", "details"), self._explain),
            Binding("pagedown", Text("翻页", "page"), partial(self.sheet.turn_page, 1)),
            Binding("f7", narrowed, self._toggle_attention),
            Binding("f9", Text("跳转", "go to"), self._go_to),
            Binding("f2", Text("仪器", "instruments"), self._instruments),
            Binding("f6", Text("换人", "operator"), self._operator),
            Binding("", Text("完整结果表", "the whole table of results"), self._summary),
            Binding("", Text("核验", "review as the checker"), self._review),
            Binding("", Text("导入温湿度记录", "import a climate log"), self._import_log),
        ]
        return [binding._replace(does=partial(self._locked, binding.does)) for binding in bound]

    def _watch_bindings(self) -> Iterator[Binding]:
        timing, here = self.bench.timing, self.sheet.cell
        if cell := timing.in_reach():
            start = Text("{what}计时", "time: {what}", what=cell.field.label)
            label = Text("停表", "stop the watch") if timing.running else start
            yield Binding(
                "ctrl+s", label, partial(timing.toggle, cell, None), not here or here.key != cell.key
            )
        if timing.running:
            yield Binding("", Text("放弃计时", "abandon the timing"), timing.running.clear)

    def _take(self) -> None:
        cell, bench = self.sheet.cell, self.bench
        if cell is None:
            return
        instrument = bench.instrument_for(cell)
        if bench.operator_is_due(cell):
            self._operator()
        elif instrument and (doubt := bench.doubt(instrument)):
            choices = [
                Choice(Text("不用它，先去核对", "Do not use it; I will check"), lambda: None),
                Choice(
                    Text("确是登记的那一台，继续使用", "It is the registered instrument; use it"),
                    partial(bench.trusted.add, instrument.id),
                ),
            ]
            self.shell.push(MenuScreen(self.shell, instrument.id, choices, doubt))
        else:
            bench.take(cell)

    def _toggle_hands_free(self) -> None:
        bench, cell = self.bench, self.sheet.cell
        if not bench.hands_free and not self.shell.station.find("balance"):
            raise JjgError(
                Text(
                    "免按键称量需要连接天平：按 F2", "Hands-free weighing needs a connected balance: press F2"
                )
            )
        bench.hands_free = not bench.hands_free
        if (
            bench.hands_free
            and cell
            and (instrument := bench.instrument_for(cell))
            and bench.doubt(instrument)
        ):
            self._take()

    def _undo(self) -> None:
        self.bench.timing.keep_rows(self.desk.editor.undoes)
        self.bench.hands_free = False
        self.desk.stamp()
        key = self.desk.editor.undo()
        if key is None:
            raise JjgError(Text("没有可撤销的操作", "There is nothing to undo"))
        self.sheet.go_to_key(key)
        self.shell.say(Text("已撤销；原值留在记录中", "Undone; the value stays on the record"))

    def _operator(self) -> None:
        session, cell = self.desk.editor.state.session, self.sheet.cell
        known = [entry.by for entry in reversed(session.history.entries) if entry.by]
        ask_operator(self.shell, known, cell.not_by if cell and self.bench.operator_is_due(cell) else ())

    def _needs_attention(self, part: Part) -> bool:
        return self.desk.status_of(part) not in (Status.PASS, Status.NOT_REQUIRED)

    def _toggle_attention(self) -> None:
        sheet = self.sheet
        sheet.shows = None if sheet.shows else self._needs_attention
        if sheet.shows and not sheet.beyond:
            places = (
                place for place in sheet.places() if self._needs_attention(sheet.parts(place[0])[place[1]])
            )
            if place := next(places, None):
                sheet.go_to_part(*place)
            else:
                sheet.beyond = True

    def _go_to(self) -> None:
        lang, choices = self.shell.lang, []
        for page_number, page in enumerate(self.sheet.pages):
            for number, part in enumerate(self.sheet.parts(page_number)):
                status = self.desk.status_of(part)
                aside = "" if status is Status.NOT_REQUIRED else outcome(status, lang).text
                go = partial(self._locked, self.sheet.go_to_part, page_number, number)
                choices.append(Choice(f"{page.title(lang)}: {say(part.title, lang)}", go, aside, status))
        self.shell.push(MenuScreen(self.shell, Text("跳转", "Go to"), choices))

    def _follow_result(self) -> None:
        sheet = self.sheet
        found = self.results.chosen(self.desk.report, bool(sheet.shows))
        if found is None or (found.key and sheet.go_to_key(found.key)):
            return
        fed = (
            place
            for place in sheet.places()
            if (found.id, found.subject) in sheet.parts(place[0])[place[1]].about
        )
        if place := next(fed, None):
            sheet.go_to_part(*place)

    def _explain(self) -> None:
        report, sheet = self.desk.report, self.sheet
        if sheet.beyond:
            near = [self.results.chosen(report, bool(sheet.shows))]
        else:
            near = [report.find(*about) for about in sheet.parts(sheet.cursor.page)[sheet.cursor.part].about]
        findings = [
            found for found in near if isinstance(found, Finding) and found.status is not Status.NOT_REQUIRED
        ]
        if not findings:
            self._summary()
            return

        def content(width: int, lang: str) -> Iterator[Line]:
            return summary.table([(summary.HEADER[0], findings)], width, lang, explain=True)

        self.shell.push(ReadingScreen(self.shell, Text("详情", "Details"), content))

    def _summary(self) -> None:
        content = partial(summary.summary, self.desk.editor.state, self.desk.report)
        self.shell.push(ReadingScreen(self.shell, Text("检定结果", "Results"), content))

    def _leave_bench(self) -> None:
        self.bench.pause()
        self.desk.stamp()

    def _instruments(self) -> None:
        from jjg.tui.screens.instruments import InstrumentsScreen

        self._leave_bench()
        self.shell.push(InstrumentsScreen(self.shell))

    def _issue(self) -> None:
        from jjg.tui.screens.issue import IssueScreen

        self._leave_bench()
        self.shell.push(IssueScreen(self.shell, self.desk.editor))

    def _review(self) -> None:
        from jjg.tui.screens.review import ReviewScreen

        self._leave_bench()
        self.shell.push(ReviewScreen(self.shell, self.desk.editor))

    def _import_log(self) -> None:
        from jjg.tui.screens.import_log import ImportLogScreen

        self._leave_bench()
        self.shell.push(ImportLogScreen(self.shell, self.desk.editor))
