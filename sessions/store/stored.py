"""A TOML file that is being edited, which people may also edit by hand."""

from __future__ import annotations

import hashlib
import os
import re
from pathlib import Path

from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.store import files, toml_reading
from jjg.sessions.store.toml_writing import Writer

_SEAL = re.compile(rb"^\[seal\]", re.MULTILINE)


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class StoredFile:
    """Writing keeps a copy of whatever it would lose: inner comments, or somebody else's change."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self.data = data
        text = toml_reading.decode(data)
        self._head = toml_reading.head_comment(text)
        self._has_comments = toml_reading.has_inner_comments(text)
        self._writer = Writer()
        self._stamp: tuple[int, ...] | None = None  # of the file when it last held `data`
        self.notices: list[Text] = []

    def differs(self) -> bool:
        """Whether the file has been changed or deleted outside, or is out of reach."""
        try:
            found = os.stat(self.path)
            stamp = (found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns)
            if stamp != self._stamp and self.path.read_bytes() != self.data:
                return True
        except OSError:
            return True
        self._stamp = stamp
        return False

    def has_lost_work(self) -> bool:
        """A file that differs because it was issued elsewhere has lost none."""
        try:
            return self.differs() and not _SEAL.search(self.path.read_bytes())
        except OSError:
            return True

    def spell(self, document: Document) -> str:
        return Writer().write(document, self._head)

    def write(self, document: Document) -> None:
        data = self._writer.write(document, self._head).encode()
        if len(data) > toml_reading.MAX_BYTES:
            raise JjgError(Text("文件将大到无法再打开", "the file would be too large to open again"))
        try:
            found = self.path.read_bytes()
        except FileNotFoundError:
            found = None
        if found is not None and found not in (self.data, data):
            if _SEAL.search(found):  # from another PC, on a share whose locks do not reach it
                raise JjgError(Text("文件已在别处签发", "the file has been issued elsewhere"))
            copy = files.create_beside(self.path.with_name(f"{self.path.name}.outside"), found)
            self.notices.append(
                Text(
                    "文件在打开期间被别处修改；那个版本已另存为 {name}",
                    "The file was changed outside while open; that version is kept as {name}",
                    name=copy.name,
                )
            )
            self.data = found
        elif self._has_comments:
            if not self.path.parent.is_dir():
                raise FileNotFoundError(2, "No such file or directory", str(self.path.parent))
            copy = files.create_beside(self.path.with_name(f"{self.path.name}.orig"), self.data)
            self.notices.append(
                Text(
                    "带注释的原文件已另存为 {name}",
                    "The original, with its comments, is kept as {name}",
                    name=copy.name,
                )
            )
        self._has_comments = False
        files.replace(self.path, data)
        self.data = data
        if found is None:
            self.notices.append(
                Text(
                    "文件在打开期间被删除或移走；已重新写入",
                    "The file was deleted or moved while open, and is written again",
                )
            )
