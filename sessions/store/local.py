"""What is kept on this machine for this user, outside the lab folder."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
from pathlib import Path
from typing import Any, NamedTuple

from jjg.procedures.core.errors import Key
from jjg.sessions.store import files


def state_folder() -> Path:
    """JJG_STATE, else the system's place for such things."""
    if chosen := os.environ.get("JJG_STATE"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_state_path("jjg", appauthor=False)


def file_for(path: Path, folder: str, suffix: str = ".json") -> Path:
    """The local file that belongs to `path`."""
    name = hashlib.sha256(os.fsencode(os.path.abspath(path))).hexdigest()[:24]
    return state_folder() / folder / f"{name}{suffix}"


def forget(path: Path, folder: str) -> None:
    with contextlib.suppress(OSError):
        file_for(path, folder).unlink()


class Recovery(NamedTuple):
    """Work that could not be written to its file."""

    path: str
    base: str  # digest of the file that the work started from
    text: str

    def keep(self) -> None:
        write_json(file_for(Path(self.path), "recovery"), self._asdict())


class Bookmark(NamedTuple):
    """Where the cursor is in an open session. It outlives the program only after an interruption."""

    path: str
    key: Key
    edits: int  # the length of the history then: in any other state of the file, the place means nothing

    def keep(self) -> None:
        target = file_for(Path(self.path), "bookmarks")
        with contextlib.suppress(OSError):
            files.make_folder(target.parent)
            target.with_suffix(".tmp").write_text(json.dumps(self._asdict()))
            target.with_suffix(".tmp").replace(target)


def write_json(file: Path, content: dict[str, Any]) -> None:
    files.make_folder(file.parent)
    files.replace(file, json.dumps(content).encode())


def read_json(file: Path) -> dict[str, Any]:
    """Empty where the file is absent or damaged."""
    with contextlib.suppress(OSError, ValueError):
        if isinstance(content := json.loads(file.read_bytes()), dict):
            return content
    return {}


def recovery_for(path: Path) -> Recovery | None:
    content = read_json(file_for(path, "recovery"))
    return Recovery(**content) if content.keys() == set(Recovery._fields) else None


def bookmark_for(path: Path) -> Bookmark | None:
    content = read_json(file_for(path, "bookmarks"))
    if content.keys() != set(Bookmark._fields):
        return None
    return Bookmark(content["path"], tuple(content["key"]), content["edits"])


def interrupted(folder: str) -> list[Path]:
    """The sessions that have a file in "recovery" or in "bookmarks"."""
    found = (read_json(file).get("path") for file in sorted((state_folder() / folder).glob("*.json")))
    return [Path(path) for path in found if path]
