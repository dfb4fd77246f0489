"""The register: standards, balances, other equipment, measurement standards and check standards."""

from __future__ import annotations

from datetime import date

from jjg.procedures.core.document import Document, value_at
from jjg.procedures.core.errors import JjgError, spell
from jjg.procedures.core.fields import declared
from jjg.procedures.core.register import TABLES
from jjg.procedures.core.report import Note
from jjg.procedures.core.text import Text, say
from jjg.sessions.lab import register
from jjg.tui.archive_lines import headings, register_row
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, Span, columns, span, wrap
from jjg.tui.screens import register_changes as changes
from jjg.tui.screens.archive import ArchiveScreen, Filters
from jjg.tui.screens.indexed import IndexedScreen
from jjg.tui.screens.plots import PlotScreen
from jjg.tui.shell import Shell
from jjg.tui.widgets.listing import Listing, with_pane

CHECKS = "checks"
TABS = register.TITLES | {CHECKS: Text("核查标准", "Check weights")}
_HEADINGS = (
    Text("编号", "Id"), Text("规格和名称", "Description"), Text("证书编号", "Certificate"),
    Text("有效期至", "Valid until"), Text("期限", "When"),
)  # fmt: skip
_EMPTY = Text(
    "这里还没有登记；^N 新增，或按 F2 从表格导入。",
    "Nothing here yet. ^N adds an entry, and F2 imports a table.",
)
_NO_CHECKS = Text(
    "还没有核查标准。检定中借用的砝码会自动列在这里，并有控制图。",
    "No check weight yet. A weight that is borrowed in a session is listed here, with its control chart.",
)


def _packed(facts: list[str], width: int) -> list[Line]:
    """As many to a line as fit, none of them broken."""
    rows = facts[:1]
    for fact in facts[1:]:
        together = f"{rows[-1]} · {fact}"
        rows[-1:] = [together] if columns(together) <= width else [rows[-1], fact]
    return [[span(row)] for row in rows]


class RegisterScreen(IndexedScreen[Document]):
    title = Text("标准器台账", "Register")
    help = (
        Text(
            "←→ 换一类，输入文字可查找。台账就是 lab.toml，也可以手工编辑。记录里存的是副本，"
            "所以改台账不影响已有的记录。",
            "←→ go to another list; type to search. The register is lab.toml, which may be edited by hand "
            "too. "
            "A session holds copies, so a change here alters no session.",
        ),
        Text(
            "F3 从历史记录算出天平的合并重复性 (C.4) 或标准砝码的不稳定性 (C.2.1)。F4 列出用过它的全部记录。",
            "F3 works out a balance's pooled repeatability (C.4), or a standard weight's "
            "instability (C.2.1), "
            "from the archive. F4 lists every session that used the entry.",
        ),
    )

    def __init__(self, shell: Shell, table: str = TABLES[0], text: str = "") -> None:
        super().__init__(shell, Listing(giving=(1,)), text)
        self._table = table
        self._notes: list[Note] = []
        self._read_lab()

    def _read_lab(self) -> None:
        """lab.toml may have been changed by hand, or from another bench."""
        try:
            self.shell.reread_lab()
            self._notes = self.shell.lab.check()
        except JjgError as error:
            self._notes = []
            self.shell.complain(error)

    def resumed(self) -> None:
        self._read_lab()
        super().resumed()

    def find(self) -> list[Document]:
        if self._table == CHECKS:
            entries = [{"id": name} for name in self.shell.index.check_standards()]
        else:
            entries = self.shell.lab.document.get(self._table, [])
        return [entry for entry in entries if self.search.finds("/".join(map(str, entry.values())))]

    def identity(self, item: Document) -> str:
        return register.name_of(item)

    def press(self, key: str) -> bool:
        if key not in ("left", "right"):
            return super().press(key)
        tabs = list(TABS)
        self._table = tabs[(tabs.index(self._table) + (1 if key == "right" else -1)) % len(tabs)]
        self.search.text = ""
        self.find_again(from_the_top=True)
        return True

    def body(self, width: int, height: int) -> list[Line]:
        found, lang = self.items, self.lang
        tabs = [
            span(f"[{title(lang)}]", "title") if tab == self._table else span(f" {title(lang)} ", "dim")
            for tab, title in TABS.items()
        ]
        top = [
            [span(" ←", "key"), *tabs, span("→", "key")],
            self.top_line(width, f"{self.listing.index + 1} / {len(found)}" if found else ""),
        ]
        if not found:
            nothing = _NO_CHECKS if self._table == CHECKS else _EMPTY
            return top + self.empty(
                Text("没有符合条件的。", "Nothing matches.") if self.search.text else nothing, width
            )
        if self._table == CHECKS:
            return top + self.listing.lines(len(found), lambda n: [span(found[n]["id"])], width, height - 2)

        def row(n: int) -> list[Span]:
            return register_row(self._table, found[n], date.today(), lang)

        def table(width: int, height: int) -> list[Line]:
            return self.listing.table(headings(_HEADINGS, lang), len(found), row, width, height)

        return top + with_pane(table, self._pane, width, height - 2, 4)

    def _pane(self, width: int, _height: int) -> list[Line]:
        """What is doubtful about the entry, then its values."""
        entry, lang = self.items[self.listing.index], self.lang
        entries = self.shell.lab.document.get(self._table, [])
        key = (self._table, entries.index(entry) if entry in entries else None)
        doubts = [
            f"{spell(note.key[2:])}: {note.message(lang)}" for note in self._notes if note.key[:2] == key
        ]
        try:
            values = register.read_entry(self._table, entry)
        except JjgError as error:
            return wrap(error(lang), width, "fail")
        facts = [
            f"{field.label(lang)} {say(field.kind.show(values[name]), lang)} {field.unit}".strip()
            for name, (_, field) in declared(register.model_for(self._table, entry)).items()
            if name in values and name not in ("id", "valid_until")
        ]
        if protocol := value_at(entry, ("connection", "protocol")):
            facts.append(Text("已连接（{protocol}）", "connected ({protocol})", protocol=protocol)(lang))
        return [
            *(line for doubt in doubts for line in wrap(doubt, width, "warning")),
            *_packed(facts, width),
        ]

    def _recall(self, name: str) -> None:
        archive = ArchiveScreen(self.shell, Filters(standard=name))
        self.shell.push(archive)
        self.shell.say(Text("F2 可限定起止日期", "F2 narrows it to two dates"))

    def bindings(self) -> list[Binding]:
        shell, table, entry = self.shell, self._table, self.chosen
        if table == CHECKS:
            if entry is None:
                return []
            chart = Text("控制图", "control chart")
            return [Binding("enter", chart, lambda: shell.push(PlotScreen(shell, entry["id"])))]
        always = [
            Binding("ctrl+n", Text("新增", "add"), lambda: changes.add(shell, table)),
            Binding("f2", Text("导入", "import"), lambda: changes.import_table(shell)),
        ]
        if entry is None:
            return always
        used = [
            Binding(
                "f3",
                Text("统计", "estimate"),
                lambda: changes.offer(shell, table, entry),
                table != "equipment",
            ),
            Binding("f4", Text("追溯", "recall"), lambda: self._recall(register.name_of(entry))),
        ]
        return [
            Binding("enter", Text("修改", "edit"), lambda: changes.edit(shell, table, entry)),
            *always,
            *(used if table in TABLES else ()),
            Binding("ctrl+d", Text("删除", "remove"), lambda: changes.remove(shell, table, entry)),
        ]
