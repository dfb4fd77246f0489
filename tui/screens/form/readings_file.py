"""Readings from a CSV or spreadsheet file, such as a comparator's export. They go in as a paste does."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.fields import words
from jjg.procedures.core.text import Text
from jjg.sessions.importers.spreadsheets import read_rows
from jjg.tui.base import BaseApp
from jjg.tui.controller.pasting import NO_START, Paste
from jjg.tui.controller.session_controller import SessionController
from jjg.tui.screens.dialog import DialogScreen, typed_path
from jjg.tui.screens.paste import PasteScreen


@dataclass(frozen=True)
class _Request:
    file: str | None = words(
        Text("文件", "File"),
        help=Text(
            "CSV 或 xlsx 的路径；在实验室文件夹里的只需写文件名",
            "The path of a CSV or xlsx file; its name is enough in the lab folder",
        ),
    )


def ask_for_file(app: BaseApp, controller: SessionController) -> None:
    cursor = controller.cursor
    if cursor.cell is None:
        raise JjgError(NO_START)

    def done(request: _Request) -> None:
        if not request.file:
            raise JjgError(Text("请输入文件的路径", "Type the path of the file"), ("file",))
        path = typed_path(request.file, Path(), app.lab.folder, controller.editor.path.parent)
        rows = read_rows(path)
        with controller.changing():
            paste = Paste(controller.cell_editor, rows)
        app.show(PasteScreen(path.name, paste, f"file:{path.name}", controller.changing))

    start = Text("从这里开始填入：{name}", "They go in from here: {name}", name=cursor.row_name(cursor.stop))
    app.show(
        DialogScreen(Text("从文件导入读数", "Import readings from a file"), _Request, done, subject=start)
    )
