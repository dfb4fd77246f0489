"""Putting back work that an earlier run could only keep on this machine."""

from __future__ import annotations

from pathlib import Path

from jjg.procedures.core.document import Document
from jjg.procedures.core.text import Text
from jjg.sessions.store import files, local, toml_reading
from jjg.sessions.store.stored import digest


def recovered(path: Path, data: bytes) -> tuple[Document | None, Text | None]:
    """The work kept for the file that now holds `data`, if any, and what to tell the user.

    Where the file has moved on meanwhile, neither wins: the kept work is put beside it, or `OSError`.
    """
    kept = local.recovery_for(path)
    if kept is None:
        return None, None
    if kept.base == digest(data):
        return toml_reading.parse(kept.text), Text(
            "已找回上次未能保存的内容", "The work that could not be saved has been brought back"
        )
    notice = None
    if kept.text.encode() != data:
        copy = files.create_beside(path.with_name(f"{path.stem}-recovered.toml"), kept.text.encode())
        notice = Text(
            "文件已另有改动；上次未能保存的内容存为 {name}",
            "The file has changed meanwhile; the unsaved work is in {name}",
            name=copy.name,
        )
    local.forget(path, "recovery")
    return None, notice
