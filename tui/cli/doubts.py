"""Saying beside a command's output what is doubtful in the files that it read."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.report import Note
from jjg.procedures.core.text import Text
from jjg.sessions.lab.folder import Lab, open_lab
from jjg.tui.cli.commands import DEFAULT_LAB
from jjg.tui.terminal import tell

MOST_TOLD = 20
NO_LAB = Text("没有这个实验室文件夹；请核对 --lab 或 JJG_LAB", "no such lab folder; check --lab or JJG_LAB")


def tell_notes(notes: Sequence[Note], file: object, lang: str) -> None:
    for note in notes[:MOST_TOLD]:
        tell(JjgError(note.message, note.key, file), lang)
    if len(notes) > MOST_TOLD:
        tell(JjgError(Text("另有 {n} 处", "and {n} more", n=len(notes) - MOST_TOLD), file=file), lang)


def tell_of_register(lab: Lab, lang: str) -> None:
    """All that is amiss in lab.toml, for a command that can go on all the same."""
    try:
        tell_notes(lab.check(), lab.file, lang)
    except JjgError as error:
        tell_notes(lab.check_settings(), lab.file, lang)
        tell(error, lang)


def named_lab(args: argparse.Namespace) -> Lab:
    """The lab of a command that also works without one."""
    lab = open_lab(args.lab)
    if not lab.folder.is_dir() and args.lab != os.path.expanduser(DEFAULT_LAB):
        tell(JjgError(NO_LAB, file=lab.folder), args.lang)
    tell_of_register(lab, args.lang)
    return lab
