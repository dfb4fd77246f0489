"""Who last checked and approved on this machine, so that the app can offer them again."""

from __future__ import annotations

import contextlib
from pathlib import Path

from jjg.sessions.store import local


def _file(lab_folder: Path) -> Path:
    return local.file_for(lab_folder, "signers")


def last_signers(lab_folder: Path) -> dict[str, str]:
    """Under "checker" and "approver", as far as they are known."""
    kept = local.read_json(_file(lab_folder))
    return {role: name for role, name in kept.items() if isinstance(name, str)}


def remember_signers(lab_folder: Path, **names: str | None) -> None:
    known = last_signers(lab_folder) | {role: name for role, name in names.items() if name}
    with contextlib.suppress(OSError):
        local.write_json(_file(lab_folder), known)
