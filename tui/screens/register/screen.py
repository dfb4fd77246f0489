"""The register: standards, balances, other equipment, measurement standards and check standards."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Container

from jjg.procedures.core.document import Document, value_at
from jjg.procedures.core.errors import JjgError, spell
from jjg.procedures.core.fields import declared
from jjg.procedures.core.register import TABLES
from jjg.procedures.core.report import Note
from jjg.procedures.core.text import Text, say
from jjg.sessions.lab import register
from jjg.sessions.lab.sets import Group, grouped
from jjg.tui.keys import Command
from jjg.tui.register_rows import HEADINGS, row_of
from jjg.tui.screens.base import FullScreen
from jjg.tui.screens.menu import Choice, MenuScreen
from jjg.tui.screens.register import changes
from jjg.tui.widgets.row_table import Column, RowTable
from jjg.tui.widgets.search_input import SearchInput
from jjg.tui.widgets.spans import Line, Words, as_line, columns, span, tabulate, wrap
from jjg.tui.widgets.text import Lines

CHECKS = "checks"
TABS = register.TITLES | {CHECKS: Text("核查标准", "Check weights")}
MOST_LISTED = 400
WIDE = 120
_COLUMNS = [Column(heading, shrinks=place == 1) for place, heading in enumerate(HEADINGS)]
_EMPTY = {
    "standards": Text(
        "还没有标准器。Enter 登记一组砝码，^N 登记其他标准器，F2 从表格或 DCC 导入。",
        "No standard yet. Enter begins a set of weights, ^N adds any other, and F2 imports a table or a DCC.",
    ),
    CHECKS: Text(
        "还没有核查标准。检定中借用的砝码会自动列在这里，并有控制图。",
        "No check weight yet. A weight that is borrowed in a session is listed here, with its control chart.",
    ),
}
_NOTHING_YET = Text(
    "这里还没有登记；^N 新增，或按 F2 从表格导入。",
    "Nothing here yet. ^N adds an entry, and F2 imports a table.",
)


def _packed(facts: Sequence[str], width: int) -> list[Line]:
    """As many to a line as fit, none of them broken."""
    rows = list(facts[:1])
    for fact in facts[1:]:
        together = f"{rows[-1]} · {fact}"
        rows[-1:] = [together] if columns(together) <= width else [rows[-1], fact]
    return [[span(row)] for row in rows]


def _facts(values: Document, model: type, lang: str) -> list[str]:
    return [
        f"{field.label(lang)} {say(field.kind.show(values[key]), lang)} {field.unit}".strip()
        for key, (_, field) in declared(model).items()
        if key in values and key != "id"
    ]


class RegisterScreen(FullScreen):
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (WIDE, "-wide")]  # noqa: RUF012
    DEFAULT_CSS = """
    RegisterScreen {
        #both, #entries { width: 1fr; height: 1fr; }
        #details { height: 7; }
        &.-wide #both { layout: horizontal; }
        &.-wide #details { width: 56; height: 1fr; }
    }
    """
    caption = Text("设备台账", "Register")
    help = (
        Text(
            "←→ 换一类，输入文字可查找。一组砝码占一行，Tab 展开或收起。"
            "证书换新时按 F5，原来的数值会保留备查。",
            "←→ go to another list; type to search. A set of weights is one line, which Tab opens and "
            "closes. F5 enters a new certificate, and the old values are kept.",
        ),
        Text(
            "F3 从档案算出天平的合并重复性 (C.4) 或标准砝码的不稳定性 (C.2.1)。F4 列出用过它的全部记录。",
            "F3 works out a balance's pooled repeatability (C.4), or a standard weight's instability "
            "(C.2.1), from the archive. F4 lists every session that used the entry.",
        ),
        Text(
            "台账就是 lab.toml，也可以手工编辑。记录里存的是副本，所以改台账不影响已有的记录。",
            "The register is lab.toml, which may be edited by hand too. A session holds copies, so a change "
            "here alters no session.",
        ),
    )

    def __init__(self, table: str = TABLES[0], text: str = "") -> None:
        """The highlight begins on the entry with the id `text`, or on its set."""
        super().__init__()
        self._table, self._wanted = table, text
        self._opened: set[str] = set()  # the sets whose pieces are listed
        self._checks: Sequence[str] = ()
        self._notes: list[Note] = []
        self._groups: list[Group] = []
        self._listed: dict[tuple[int, int], Group] = {}  # by the place of the group, and of the piece in it
        self._cells: dict[tuple[int, int], list[Words]] = {}
        self._listed_in = ""
        self._tabs, self._search = Lines(), SearchInput()
        self._entries: RowTable[tuple[int, int]] = RowTable(id="entries", classes="panel")
        self._details = Lines(id="details", classes="panel")

    def compose_body(self) -> ComposeResult:
        yield from (self._tabs, self._search, Container(self._entries, self._details, id="both"))

    def on_mount(self) -> None:
        self.resumed()

    def resumed(self) -> None:
        """lab.toml may have been changed by hand, or by another app. The highlight goes to what is new."""
        before = {register.name_of(entry) for group in self._groups for entry in group.entries}
        with self.app.guarded():
            self._notes = []
            self.app.reread_lab()
            self._notes = self.app.lab.check()
        self._open_tab(self._table)
        names = {
            register.name_of(entry): place
            for place, group in enumerate(self._groups)
            for entry in group.entries
        }
        wanted, self._wanted = (
            self._wanted or next((name for name in names if before and name not in before), ""),
            "",
        )
        if wanted in names:
            self._entries.choose((names[wanted], -1))

    def _open_tab(self, table: str) -> None:
        self._table, self._cells = table, {}
        entries = (
            [{"id": name} for name in self._checks]
            if table == CHECKS
            else self.app.lab.document.get(table, ())
        )
        self._groups = grouped(entries)
        self._list()

    def _turn_to(self, table: str) -> None:
        self._search.value = ""
        self._open_tab(table)
        self._entries.choose(None)
        if table == CHECKS:
            index = self.app.index
            self._take_checks(index.check_standards())
            self.app.in_background(lambda: index.fresh(index.check_standards), self._take_checks)

    def _take_checks(self, names: Sequence[str]) -> None:
        self._checks = names
        if self._table == CHECKS and not self.is_closed:
            self._open_tab(CHECKS)

    def _list(self) -> None:
        """A search that finds only some pieces of a set lists those."""
        self._listed = {}
        for place, group in enumerate(self._groups):
            found = [
                n
                for n, entry in enumerate(group.entries)
                if self._search.finds(
                    "/".join(str(value) for key, value in entry.items() if key != "previous")
                )
            ]
            if len(found) == len(group.entries):
                self._listed[place, -1] = group
            if group.is_set and (group.name in self._opened or len(found) < len(group.entries)):
                self._listed |= {
                    (place, n): Group(register.name_of(group.entries[n]), [group.entries[n]]) for n in found
                }
        if self._listed_in != self.lang:
            self._listed_in, self._cells = self.lang, {}
        rows = [(key, self._row(key)) for key in list(self._listed)[:MOST_LISTED]]
        self._entries.show(_COLUMNS[:1] if self._table == CHECKS else _COLUMNS, rows)

    def _row(self, key: tuple[int, int]) -> Sequence[Words]:
        group = self._listed[key]
        if self._table == CHECKS:
            return [group.name]
        if key not in self._cells:
            self._cells[key] = row_of(self._table, group, date.today(), self.lang)
        name, *rest = self._cells[key]
        sign = ("- " if group.name in self._opened else "+ ") if group.is_set else "  " * (1 + (key[1] >= 0))
        return [[span(sign, "key"), *as_line(name, self.lang)], *rest]

    def _fold(self, place: int) -> None:
        self._opened ^= {self._groups[place].name}
        self._list()
        self._entries.choose((place, -1))

    def press(self, key: str) -> bool:
        if key in ("left", "right"):
            tabs = list(TABS)
            self._turn_to(tabs[(tabs.index(self._table) + (1 if key == "right" else -1)) % len(tabs)])
        elif self._search.press(key):
            self.paste("")
        else:
            return self._entries.press(key)
        return True

    def paste(self, text: str) -> None:
        self._search.paste(text)
        self._list()
        self._entries.choose(None)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if event.widget is self._tabs:
            x = event.screen_x - 2
            for table, piece in zip(TABS, self._tab_spans(), strict=True):
                if 0 <= x < columns(piece[0]):
                    self.app.soon(partial(self._turn_to, table))
                x -= columns(piece[0])

    def _for_one(self, group: Group, does: Callable[[Document], object]) -> None:
        if group.is_set:
            choices = [Choice(register.name_of(entry), partial(does, entry)) for entry in group.entries]
            self.app.show(MenuScreen(Text("哪一个？", "Which piece?"), choices))
        else:
            does(group.entries[0])

    def _recall(self, entry: Document) -> None:
        from jjg.sessions.archive.query import Query

        self.app.open_archive(Query(standard=register.name_of(entry)))
        self.app.say(Text("F2 可限定起止日期", "F2 narrows it to two dates"))

    def _chart(self, name: str) -> None:
        from jjg.tui.screens.plots import PlotScreen

        self.app.show(PlotScreen(name))

    def _import(self) -> None:
        from jjg.tui.screens.register.importing import import_table

        import_table(self.app)

    def commands(self) -> Iterator[Command]:
        app, table, key = self.app, self._table, self._entries.chosen
        group = self._listed.get(key) if key else None
        if table == CHECKS:
            if group:
                yield Command("enter", Text("控制图", "control chart"), partial(self._chart, group.name))
            return
        if group:
            yield Command("enter", Text("修改", "edit"), partial(changes.edit, app, table, group))
        elif table == "standards" and not self._groups:
            yield Command(
                "enter", Text("登记一组砝码", "enter a set of weights"), partial(changes.add_set, app)
            )
        elif not self._groups:
            yield Command("enter", Text("新增", "add"), partial(changes.add, app, table))
        yield Command("ctrl+n", Text("新增", "add"), partial(changes.add, app, table))
        yield Command("f2", Text("导入", "import"), self._import)
        if not key or not group:
            return
        yield Command("f5", Text("换证书", "renew"), partial(changes.edit, app, table, group, renews=True))
        if self._groups[key[0]].is_set:
            yield Command("tab", Text("各件", "pieces"), partial(self._fold, key[0]))
        if table in TABLES:
            estimate = partial(self._for_one, group, partial(changes.estimate, app, table))
            yield Command("f3", Text("统计", "estimate"), estimate, table != "equipment" and not group.is_set)
            yield Command("f4", Text("追溯", "recall"), partial(self._for_one, group, self._recall))
        yield Command("ctrl+d", Text("删除", "remove"), partial(changes.remove, app, table, group))

    def _tab_spans(self) -> Line:
        return [
            span(f"[{title(self.lang)}]", "title")
            if table == self._table
            else span(f" {title(self.lang)} ", "dim")
            for table, title in TABS.items()
        ]

    def redraw(self) -> None:
        lang, key = self.lang, self._entries.chosen
        if self._listed_in != lang:
            self._list()
        self._tabs.show([[span(" ←", "key"), *self._tab_spans(), span("→", "key")]])
        self._search.placeholder = Text("输入文字以查找", "Type to find")(lang)
        place = f"{self._entries.cursor_row + 1} / {len(self._listed)}" if self._listed else ""
        self._entries.set_titles(TABS[self._table], place)
        group, width = self._listed.get(key) if key else None, self._details.size.width or 70
        self._details.set_titles(group.name if group else "")
        if group is None:
            nothing = (
                Text("没有符合条件的。", "Nothing matches.")
                if self._groups
                else _EMPTY.get(self._table, _NOTHING_YET)
            )
            self._details.show(wrap(nothing(lang), width, "dim"))
        else:
            self._details.show(self._about(group, width) if self._table != CHECKS else ())

    def _about(self, group: Group, width: int) -> Iterator[Line]:
        """What is doubtful about it, then its values: of a set, those that all its pieces share."""
        lang, table, entries = self.lang, self._table, self.app.lab.document.get(self._table, [])
        for note in self._notes:
            if note.key[:1] == (table,) and value_at(entries, note.key[1:2]) in group.entries:
                piece = f"{register.name_of(value_at(entries, note.key[1:2]))} " * group.is_set
                yield from wrap(f"{piece}{spell(note.key[2:])}: {note.message(lang)}", width, "warning")
        try:
            read = [register.read_entry(table, entry) for entry in group.entries]
        except JjgError as error:
            yield from wrap(error(lang), width, "fail")
            return
        entry, model = group.entries[0], register.model_for(table, group.entries[0])
        shared = {key: value for key, value in read[0].items() if all(own.get(key) == value for own in read)}
        facts = _facts(shared, model, lang)
        if protocol := value_at(entry, ("connection", "protocol")):
            facts.append(Text("已连接（{it}）", "connected ({it})", it=protocol)(lang))
        yield from _packed(facts, width)
        if group.is_set:
            yield from self._figures(read, model, width)
        for old in reversed(entry.get("previous", ()) if not group.is_set else ()):
            told = ", ".join(str(value) for value in old.values()) if isinstance(old, dict) else str(old)
            yield [span(Text("原证书：{it}", "Before: {it}", it=told)(lang), "dim")]

    def _figures(self, pieces: Sequence[Document], model: type, width: int) -> list[Line]:
        keys = ["nominal", *(key for key in register.FIGURES if any(key in piece for piece in pieces))]
        fields = [declared(model)[key][1] for key in keys]
        head = [span(f"{field.label(self.lang)} {field.unit}", "dim") for field in fields]
        rows = [
            [
                span(str(piece.get("id", ""))),
                *(span(f"{piece[key]: f}" if key in piece else "") for key in keys[1:]),
            ]
            for piece in pieces[: self._details.size.height]
        ]
        return [[], *tabulate([[span(""), *head[1:]], *rows], width)] if self.app.size.width >= WIDE else []
