"""The laboratory's own details: the first run, and any time after."""

from __future__ import annotations

from jjg.procedures.core.blocks import line
from jjg.procedures.core.document import Change
from jjg.procedures.core.form import Block, Label, Need, Row, cell
from jjg.procedures.core.text import Text
from jjg.sessions.lab.settings import Settings
from jjg.tui.keys import Binding
from jjg.tui.screens.dialog import DialogScreen
from jjg.tui.shell import Shell

_ASKED = ("name", "authorisation", "people")
_OFFERED = ("address", "place", "name_en", "bilingual", "certificate_pattern", "review_required")


class LaboratoryScreen(DialogScreen):
    def __init__(self, shell: Shell) -> None:
        self._first_run = not shell.lab.file.exists()
        self._before = {key: shell.lab.document.get(key) for key in (*_ASKED, *_OFFERED)}
        known = {key: value for key, value in self._before.items() if value is not None}
        super().__init__(
            shell, Text("实验室设置", "Set up the laboratory"), Settings, self._save, known, self._questions
        )

    def _questions(self, _answers: Settings) -> Block:
        remark = Text(
            "这些内容印在证书上。现在也可以按 Esc 跳过，以后在首页按 s 填写。文件夹：{folder}",
            "This goes on certificates. Esc skips it; s on the home screen brings it back. Folder: {folder}",
            folder=self.shell.lab.folder,
        )
        needs = dict.fromkeys(_ASKED, Need.NEEDED) | dict.fromkeys(_OFFERED, Need.OPTIONAL)
        return Block(
            [
                *(line(cell(Settings, (key,), need)) for key, need in needs.items()),
                Row([]),
                Row([Label(remark, "dim")]),
            ]
        )

    def _save(self, _answers: Settings) -> None:
        changes = [
            Change((key,), self.document.get(key))
            for key, old in self._before.items()
            if self.document.get(key) != old
        ]
        self.shell.change_lab(lambda _lab: changes)

    def _skip(self) -> None:
        self.shell.pop()
        if self._first_run:
            self.shell.change_lab(lambda _lab: [])  # an empty lab.toml, so that it is not asked again

    def bindings(self) -> list[Binding]:
        skip = Binding(
            "escape", Text("跳过", "skip") if self._first_run else Text("取消", "cancel"), self._skip
        )
        return [*(binding for binding in super().bindings() if binding.key != skip.key), skip]
