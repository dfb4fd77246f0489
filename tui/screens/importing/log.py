"""Importing a logger's file into the open session: ask for it, show what it holds, then store."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from jjg.procedures.core.blocks import line
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import words
from jjg.procedures.core.form import Block, Cell, Need, cell
from jjg.procedures.core.text import Text
from jjg.sessions.importers.choices import UNUSED, Choices, Meaning, Shown
from jjg.sessions.importers.logs import importing
from jjg.sessions.importers.logs.hours import Hours, session_hours
from jjg.sessions.importers.logs.quantities import POSSIBLE, TIME, UNITS
from jjg.sessions.importers.logs.reading import LogFile, open_log
from jjg.sessions.lab.folder import change_lab
from jjg.sessions.store.editor import Editor
from jjg.tui.screens.base import READING
from jjg.tui.screens.dialog import DialogScreen, typed_path
from jjg.tui.screens.importing.columns import ColumnsScreen, Outlook, is_quick

TITLE = Text("导入温湿度记录", "Import a climate log")
_WHEN = Text(
    "日期、时刻或两者；不填则取记录所需的时段", "A date, a time or both; otherwise the session's own hours"
)


@dataclass(frozen=True)
class Request:
    file: str | None = words(
        Text("记录仪的文件", "Logger's file"),
        help=Text(
            "CSV、文本、xlsx 或 xls 的路径；在实验室文件夹里的只需写文件名",
            "The path of a CSV, text, xlsx or xls file; its name is enough in the lab folder",
        ),
    )
    since: str | None = words(Text("起", "From"), help=_WHEN)
    until: str | None = words(Text("止", "Until"), help=_WHEN)


def file_cell(model: type, *folders: Path) -> Cell:
    """The model's `file`. It offers the files in these folders that may be imported, the newest first."""
    kinds = (".csv", ".txt", ".tsv", ".log", ".xlsx", ".xls", ".xml")
    paths = [
        path
        for folder in folders
        for path in folder.glob("*")
        if path.suffix.lower() in kinds and path.is_file()
    ]
    names = {path.name: path.name for path in sorted(paths, key=lambda path: -path.stat().st_mtime)[:50]}
    return cell(model, ("file",), Need.NEEDED, width=56, options=names or None, suggests=True)


class ImportLogScreen(DialogScreen):
    """It stays open under the table, so that wrong hours can be mended."""

    def __init__(self, editor: Editor) -> None:
        if editor.read_only:
            raise JjgError(editor.read_only)
        self._editor, lab = editor, self.app.lab.folder
        self._folders = (lab, lab / "logs", editor.path.parent)
        file = file_cell(Request, *self._folders)
        block = Block([line(file), *(line(cell(Request, (key,), width=20)) for key in ("since", "until"))])
        super().__init__(TITLE, Request, self._read, block=lambda _: block)

    def close(self) -> None:
        if not self._stays:
            super().close()
        self._stays = False

    _stays = False

    def _read(self, request: Request) -> None:
        if not request.file:
            raise JjgError(Text("请输入文件的路径", "Type the path of the file"), ("file",))
        hours = session_hours(self._editor.state.session, request.since, request.until)
        path = typed_path(request.file, Path(), *self._folders)
        if is_quick(path):
            self._preview(hours, open_log(path))
        else:
            self.app.say(READING)
            self.app.in_background(partial(open_log, path), partial(self._preview, hours))
        self._stays = True

    def _preview(self, hours: Hours, file: LogFile) -> None:
        if self.app.screens[-1] is self:
            self.app.message = None
            self.app.show(_LogColumns(self, self._editor, file, hours))


class _LogColumns(ColumnsScreen):
    repeatable = (UNUSED, TIME)

    def __init__(self, asker: DialogScreen, editor: Editor, file: LogFile, hours: Hours) -> None:
        self._asker, self._editor, self._file, self._hours = asker, editor, file, hours
        self._known = Choices()
        with self.app.guarded():  # a mistake in lab.toml does not stand in the way
            self._known = importing.remembered(self.app.lab.reread(), file)
        super().__init__(TITLE, file.path, self._known)

    def columns_for(self, choices: Choices) -> Sequence[Shown]:
        return self._file.shown(choices)

    def meanings_for(self, column: Shown) -> Iterable[Meaning]:
        """Each quantity in the unit that the file gives, then in each unit."""
        yield from map(Meaning, (*POSSIBLE, TIME))
        yield from (Meaning(unit.quantity, name) for name, unit in UNITS.items())

    def label_of(self, key: str) -> Text:
        return importing.label_of(key)

    def outlook_for(self, choices: Choices) -> Outlook:
        found = importing.find_readings(self._file, self._hours, choices)

        def paragraphs() -> Iterator[tuple[Text, str]]:
            yield importing.outcome(found.merged_into(self._editor.state.session)), "strong"
            if any(choices):
                will = Text(
                    "所作的选择将为这台记录仪记住。", "Your choices will be remembered for this logger."
                )
                yield importing.REMEMBERED if choices == self._known else will, "warning"
            yield from ((each, "warning") for each in found.log.warnings)
            yield from ((each, "") for each in found.describe())

        return Outlook([*paragraphs()], partial(self._store, found))

    def _store(self, found: importing.Found) -> None:
        merged = importing.store(self._editor, found)
        self.close()
        self._asker.close()
        self.app.say(importing.outcome(merged), "pass")
        if self.choices != self._known:
            # Not through the app, which would let go of the instruments that the open form is reading.
            remember = partial(importing.remembering, file=self._file, choices=self.choices)
            self.app.lab = change_lab(self.app.lab.folder, self.app.operator, remember)
