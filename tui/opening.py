"""The shell as the program starts."""

from __future__ import annotations

from pathlib import Path

from jjg.procedures.core.text import joined
from jjg.sessions.lab.folder import open_lab
from jjg.sessions.store import local
from jjg.tui.screens.home import HomeScreen
from jjg.tui.shell import Shell


def open_shell(lab: Path | str, operator: str, lang: str, session: Path | None = None) -> Shell:
    shell = Shell(open_lab(lab), operator, lang)
    shell.push(HomeScreen(shell))
    if session:
        shell.open_session(session)
    elif not shell.lab.file.exists() and not shell.lab.sessions.exists():
        from jjg.tui.screens.laboratory import LaboratoryScreen

        shell.push(LaboratoryScreen(shell))
    elif local.interrupted("recovery"):
        from jjg.sessions.store.editor import put_back_recovered

        if notices := put_back_recovered(operator):
            shell.say(joined(notices, "；", "; "), "warning")
    return shell
