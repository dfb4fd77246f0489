"""Asking for a PIN in a command. It is never an argument, which other logins could see."""

from __future__ import annotations

import sys

from jjg.procedures.core.text import Text
from jjg.sessions.lab.folder import Lab
from jjg.sessions.lab.people import has_pin
from jjg.tui.terminal import printable


def ask_pin(lab: Lab, name: str, lang: str) -> str | None:
    """From the terminal, unseen; or else the first line of standard input. None where none is set."""
    if not has_pin(lab, name) or sys.stdin is None:
        return None
    if not sys.stdin.isatty():
        return sys.stdin.readline(1000).strip()
    import getpass

    try:
        return getpass.getpass(printable(Text("{name} 的口令：", "PIN of {name}: ", name=name)(lang)))
    except EOFError:
        return None
