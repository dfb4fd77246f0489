"""Values on their way into the register, shown first: from a table, or from a session."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from jjg.procedures.core import kinds
from jjg.procedures.core.blocks import line
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import words
from jjg.procedures.core.form import Block
from jjg.procedures.core.text import Text
from jjg.sessions.importers.choices import Choices, Meaning, Shown
from jjg.sessions.importers.register.columns import meanings
from jjg.sessions.importers.register.table import RegisterFile
from jjg.sessions.lab import register
from jjg.sessions.lab.folder import Lab
from jjg.tui.base import BaseApp, KeyScreen
from jjg.tui.keys import Command
from jjg.tui.screens.dialog import DialogScreen, typed_path
from jjg.tui.screens.importing.columns import ColumnsScreen, Outlook, Paragraph, wrapped
from jjg.tui.screens.importing.log import file_cell
from jjg.tui.screens.reading import ReadingScreen

_TITLE = Text("导入证书数据", "Import certificate values")


def _changes(lab: Lab, incoming: Sequence[register.Incoming], notes: Sequence[Text]) -> Iterator[Paragraph]:
    edits = register.plan(lab, incoming)
    yield register.tally(edits), "strong"
    yield from ((note, "warning") for note in notes)
    yield from ((edit.words(), "" if edit.new else "dim") for edit in edits)


def _enter(screen: KeyScreen, incoming: Sequence[register.Incoming]) -> None:
    edits = register.enter(screen.app.change_lab, incoming)
    screen.close()
    screen.app.say(register.tally(edits), "pass")


class ConfirmScreen(ReadingScreen):
    def __init__(
        self, source: Text | str, incoming: Sequence[register.Incoming], notes: Sequence[Text] = ()
    ) -> None:
        caption = Text("登记到台账  {name}", "Into the register: {name}", name=source)
        super().__init__(caption, partial(wrapped, [*_changes(self.app.lab, incoming, notes)]))
        self._incoming = incoming

    def commands(self) -> Iterable[Command]:
        yield Command("enter", Text("登记", "enter them"), partial(_enter, self, self._incoming))
        yield Command("escape", Text("不登记", "leave them out"), self.close)


class _TableColumns(ColumnsScreen):
    def __init__(self, file: RegisterFile) -> None:
        self._file, self._lab = file, self.app.lab.reread()
        super().__init__(_TITLE, file.path, Choices())

    def columns_for(self, choices: Choices) -> Sequence[Shown]:
        return self._file.shown(choices)

    def meanings_for(self, column: Shown) -> Iterable[Meaning]:
        """A mass needs its unit, unless the heading or the cells give it."""
        has_unit = self._file.has_unit(column.name)
        for key, field in meanings().items():
            is_mass = field.unit in ("mg", "g") or isinstance(field.kind, kinds.Mass)
            yield from (
                Meaning(key, unit)
                for unit in (("mg", "g", "µg", "kg") if is_mass and not has_unit else ("",))
            )

    def label_of(self, key: str) -> Text:
        return meanings()[key].label

    def outlook_for(self, choices: Choices) -> Outlook:
        entries, notes = self._file.read(self._lab, choices)
        return Outlook([*_changes(self._lab, entries, notes)], partial(_enter, self, entries))


@dataclass(frozen=True)
class _Source:
    file: str | None = words(
        Text("文件", "File"),
        help=Text(
            "CSV、xlsx、xls 表格，或砝码的数字校准证书（XML）；在实验室文件夹里的只需写文件名",
            "A table as CSV, xlsx or xls, or a DCC of weights; its name is enough in the lab folder",
        ),
    )


def import_table(app: BaseApp) -> None:
    def done(answer: _Source) -> None:
        if not answer.file:
            raise JjgError(Text("请给出文件名", "name a file"), ("file",))
        app.show(_TableColumns(RegisterFile(typed_path(answer.file, app.lab.folder))))

    file = file_cell(_Source, app.lab.folder)
    app.show(DialogScreen(_TITLE, _Source, done, block=lambda _: Block([line(file)])))
