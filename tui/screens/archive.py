"""The archive: search as you type, with filters and a preview. With a standard as filter it is a recall."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path

from jjg.procedures.core.blocks import line
from jjg.procedures.core.document import without_blanks
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import choice, code, day, declared
from jjg.procedures.core.form import Block, Need, cell
from jjg.procedures.core.report import OUTCOME_WORDS, Report, Status, Verdict
from jjg.procedures.core.text import Text, say
from jjg.procedures.registry import PROCEDURES
from jjg.sessions.archive.entries import Entry
from jjg.sessions.archive.index import BROKEN, Query
from jjg.sessions.archive.recall import cautions
from jjg.sessions.lab.register import name_of
from jjg.sessions.store.opening import Opened, open_session
from jjg.tui import summary
from jjg.tui.archive_lines import ENTRY_HEADINGS, entry_row, headings
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, wrap
from jjg.tui.screens.dialog import DialogScreen
from jjg.tui.screens.indexed import IndexedScreen, Preview
from jjg.tui.screens.plots import PlotScreen
from jjg.tui.screens.reading import ReadingScreen
from jjg.tui.screens.register_changes import enter_session
from jjg.tui.shell import Shell
from jjg.tui.widgets.listing import Listing, with_pane

ROWS_AT_ONCE = 200
_ANY = Text("不限则留空；Del 清除，^S 确定", "Leave it empty for any; Del clears it, ^S accepts")
_VERDICTS = {str(verdict): OUTCOME_WORDS[verdict] for verdict in reversed(Verdict)}


@dataclass(frozen=True)
class Filters:
    since: date | None = day(Text("起始日期", "From"), help=_ANY)
    until: date | None = day(Text("截止日期", "Until"), help=_ANY)
    procedure: str | None = choice(
        Text("规程", "Procedure"), {p.id: p.regulation for p in PROCEDURES.values()}, help=_ANY
    )
    verdict: str | None = choice(
        Text("结论", "Verdict"), _VERDICTS | {BROKEN: Text("无法读取", "broken")}, help=_ANY
    )
    person: str | None = code(Text("人员", "Person"), help=_ANY)
    standard: str | None = code(Text("所用标准器", "Standard used"), help=_ANY)


def _judged(path: Path) -> tuple[Opened, Report]:
    opened = open_session(path)
    return opened, opened.evaluate()


def _in_brief(opened: Opened, report: Report, width: int, height: int, lang: str) -> Iterator[Line]:
    """The summary for a small pane: the verdict first, then whatever did not pass."""
    record, seal = opened.session.record, opened.session.seal
    state = Text("已签发 {n}", "issued as {n}", n=seal.number) if seal else Text("未签发", "not issued")
    facts = (summary.title(opened, lang), state(lang), record.verifier)
    yield from wrap("  ".join(filter(None, facts)), width, "title")
    yield summary.verdict_line(report, lang)
    needed = [
        found for found in (*report.items, *report.conditions) if found.status is not Status.NOT_REQUIRED
    ]
    needed.sort(key=lambda found: (found.status is Status.PASS, not any(c.tracked for c in found.checks)))
    table = summary.table([(summary.HEADER[0], needed[:height])], width, lang)
    yield from (row for place, row in enumerate(table) if place != 1)  # less the rule under its header


class ArchiveScreen(IndexedScreen[Entry]):
    title = Text("历史记录", "Archive")
    help = (
        Text(
            "直接输入出厂编号、送检单位、编号或器具名称的任何一部分；几个词用空格分开。"
            "已签发的记录显示证书编号（粗体）。只查看不会改动记录。",
            "Type any part of a serial, client, number or instrument, with spaces between several. "
            "An issued session shows its certificate's number, in bold. Looking changes nothing.",
        ),
        Text(
            "追溯：在筛选中填入标准器的编号和起止日期，即列出这期间用过它的全部记录。",
            "For a recall, filter by the standard's id and two dates: every session that used it is listed.",
        ),
        Text(
            "F5 把记录中合格的砝码登记为本实验室的标准器。",
            "F5 enters the weights that a session passed in the register, as standards.",
        ),
    )

    def __init__(self, shell: Shell, filters: Filters | None = None) -> None:
        super().__init__(shell, Listing(giving=(3, 4)))
        self._filters = filters or Filters()
        self._limit = ROWS_AT_ONCE
        self._total = 0
        self._cautions: list[Text] = []
        self._preview: Preview[tuple[Opened, Report]] = Preview(shell)

    def find(self) -> list[Entry]:
        index, query = self.shell.index, Query(self.search.text, **vars(self._filters))
        found = index.search(query, None if query.standard else self._limit)
        self._total = index.count(query) if len(found) == self._limit else len(found)
        self._cautions = (
            cautions(index, self.shell.lab, query, found) if query.standard and self.edition else []
        )
        return found

    def identity(self, item: Entry) -> Path:
        return item.path

    def press(self, key: str) -> bool:
        used = super().press(key)
        if used and self.listing.index > self._limit * 3 // 4 and self._total > len(self.items):
            self._limit *= 2
            self.find_again()
        return used

    def _filter_lines(self, width: int) -> list[Line]:
        fields = {key: field for key, (_, field) in declared(Filters).items()}
        given = [
            f"{fields[key].label(self.lang)} {say(fields[key].kind.show(value), self.lang)}"
            for key, value in without_blanks(vars(self._filters)).items()
        ]
        lines = wrap(" · ".join(given), width, "title", indent=1) if given else []
        return lines + [
            row for words in self._cautions for row in wrap(words(self.lang), width, "warning", 1)[:2]
        ]

    def body(self, width: int, height: int) -> list[Line]:
        found, lang = self.items, self.lang
        place = f"{self.listing.index + 1} / {self._total}" if found else ""
        top = [self.top_line(width, place), *self._filter_lines(width)]
        if not found:
            return top + self.empty(Text("没有符合条件的记录。", "No session matches."), width)

        def table(width: int, height: int) -> list[Line]:
            header = headings(ENTRY_HEADINGS, lang)
            return self.listing.table(header, len(found), lambda n: entry_row(found[n], lang), width, height)

        return top + with_pane(table, self._pane, width, height - len(top), height * 2 // 5)

    def _pane(self, width: int, height: int) -> list[Line]:
        path = self.items[self.listing.index].path
        result = self._preview.of(path, self.edition, lambda: _judged(path))
        if isinstance(result, JjgError):
            return wrap(result(self.lang), width, Status.FAIL)
        return list(islice(_in_brief(*result, width, height, self.lang), height)) if result else []

    def bindings(self) -> list[Binding]:
        always = [Binding("f2", Text("筛选", "filter"), self.ask_filters)]
        if self._filters != Filters():
            always.append(Binding("ctrl+d", Text("清除筛选", "no filter"), lambda: self._filter(Filters())))
        if (entry := self.chosen) is None:
            return always
        own = [Binding("f3", Text("结果", "results"), lambda: self._show_results(entry))]
        if serial := entry.serial:
            own.append(
                Binding(
                    "f4", Text("历年", "history"), lambda: self.shell.push(PlotScreen(self.shell, serial))
                )
            )
        if (
            entry.verdict in (Verdict.PASS, Verdict.FAIL)
            and entry.procedure
            and PROCEDURES[entry.procedure].archive_hooks
        ):
            own.append(
                Binding("f5", Text("入台账", "register"), lambda: enter_session(self.shell, entry.path))
            )
        return [
            Binding(
                "enter", Text("打开", "open"), lambda: self.shell.open_session(entry.path), len(always) == 1
            ),
            *always,
            *own,
        ]

    def _show_results(self, entry: Entry) -> None:
        opened, report = _judged(entry.path)
        self.shell.push(ReadingScreen(self.shell, entry.path.name, partial(summary.summary, opened, report)))

    def ask_filters(self) -> None:
        lab = self.shell.lab
        known = {
            "person": lab.settings.people,
            "standard": [name_of(e) for table in lab.register for e in table],
        }
        offered = {key: {name: name for name in names} for key, names in known.items()}
        cells = [
            cell(Filters, (key,), Need.NEEDED, options=offered.get(key) or None) for key in declared(Filters)
        ]
        block, given = Block([line(own) for own in cells]), without_blanks(vars(self._filters))
        self.shell.push(
            DialogScreen(self.shell, Text("筛选", "Filter"), Filters, self._filter, given, lambda _: block)
        )

    def _filter(self, filters: Filters) -> None:
        if filters.since and filters.until and filters.since > filters.until:
            raise JjgError(
                Text("起始日期晚于截止日期；请对调", "it starts after it ends; swap the dates"), ("since",)
            )
        self._filters = filters
        self.find_again(from_the_top=True)
