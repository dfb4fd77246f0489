"""Importing a logger's file into the open session: ask for it, show what it holds, then store."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from jjg.procedures.core.blocks import line
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import words
from jjg.procedures.core.form import Block, Need, cell
from jjg.procedures.core.text import Text
from jjg.sessions.importers.logs.importing import Found, find_readings, outcome, store
from jjg.sessions.store.editor import Editor
from jjg.tui.keys import Binding
from jjg.tui.lines import Line, wrap
from jjg.tui.screens.dialog import DialogScreen, typed_path
from jjg.tui.screens.reading import READING, ReadingScreen
from jjg.tui.shell import Shell

TITLE = Text("导入温湿度记录", "Import a climate log")
_WHEN = Text(
    "日期、时刻或两者；不填则取记录所需的时段", "A date, a time or both; otherwise the session's own hours"
)


@dataclass(frozen=True)
class Request:
    file: str | None = words(
        Text("记录仪的文件", "Logger's file"),
        help=Text(
            "CSV、文本或 xlsx 的路径；在实验室文件夹里的只需写文件名",
            "The path of a CSV, text or xlsx file; its name is enough in the lab folder",
        ),
    )
    since: str | None = words(Text("起", "From"), help=_WHEN)
    until: str | None = words(Text("止", "Until"), help=_WHEN)


def _questions(_request: Request) -> Block:
    file = cell(Request, ("file",), Need.NEEDED, width=56)
    return Block([line(file), *(line(cell(Request, (key,), width=20)) for key in ("since", "until"))])


class ImportLogScreen(DialogScreen):
    def __init__(self, shell: Shell, editor: Editor) -> None:
        if editor.read_only:
            raise JjgError(editor.read_only)
        self._editor = editor
        super().__init__(shell, TITLE, Request, self._read, block=_questions)

    def _read(self, request: Request) -> None:
        if not request.file:
            raise JjgError(Text("请输入文件的路径", "Type the path of the file"), ("file",))
        self.shell.push(self)  # it stays, so that a wrong name or wrong hours can be mended
        self.shell.say(READING)
        self.shell.in_background(partial(self._find, request.file, request), self._preview)

    def _find(self, name: str, request: Request) -> Found:
        path = typed_path(name, Path(), self.shell.lab.folder, self._editor.path.parent)
        return find_readings(self._editor.state.session, path, request.since, request.until)

    def _preview(self, found: Found) -> None:
        if self.shell.screen is self:
            self.shell.message = None
            self.shell.push(_Preview(self.shell, self._editor, found))


class _Preview(ReadingScreen):
    def __init__(self, shell: Shell, editor: Editor, found: Found) -> None:
        super().__init__(
            shell, Text("{title}：{name}", "{title}: {name}", title=TITLE, name=found.name), self._lines
        )
        self._editor = editor
        self._found = found

    def _lines(self, width: int, lang: str) -> Iterator[Line]:
        found = self._found
        would = outcome(found.merged_into(self._editor.state.session))
        paragraphs = [
            *((each, "") for each in found.describe()),
            *((each, "warning") for each in found.log.warnings),
        ]
        yield []
        for words_, tone in paragraphs:
            yield from wrap(words_(lang), width - 1, tone, indent=1)
        yield []
        yield from wrap(would(lang), width - 1, "strong", indent=1)
        yield from wrap(Text("按 Enter 导入。", "Enter imports them.")(lang), width - 1, indent=1)

    def _import(self) -> None:
        merged = store(self._editor, self._found)
        self.shell.pop()
        self.shell.pop()
        self.shell.say(outcome(merged))

    def bindings(self) -> list[Binding]:
        return [Binding("enter", Text("导入", "import"), self._import)]
