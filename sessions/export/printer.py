"""Handing a PDF to the system's print command, and saying how to fetch a file over SSH."""

from __future__ import annotations

import getpass
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.lab.folder import Lab

_WAIT_S = 60


def _command(lab: Lab, *, labels: bool) -> list[str] | None:
    """JJG_PRINT_LABELS for labels, then JJG_PRINT, then the system's own. Labels must keep their size."""
    if own := (labels and os.environ.get("JJG_PRINT_LABELS")) or os.environ.get("JJG_PRINT"):
        return [word.strip('"') for word in shlex.split(own, posix=sys.platform != "win32")]
    program = next(filter(shutil.which, ("lp", "lpr")), None) if sys.platform != "win32" else None
    if program is None or not labels:
        return [program] if program else None
    layout = lab.settings.labels
    media = f"Custom.{layout.width_mm}x{layout.height_mm}mm" if layout.paper == "roll" else "A4"
    return [program, "-o", f"media={media}", "-o", "print-scaling=none"]


def _not_printed(path: Path, why: object) -> JjgError:
    message = Text(
        "未能打印（{why}）；请设置默认打印机，或在环境变量 JJG_PRINT 中给出打印命令",
        "not printed ({why}); set a default printer, or give a print command in the variable JJG_PRINT",
        why=why,
    )
    return JjgError(message, file=path.name)


def send(path: Path, lab: Lab, *, labels: bool = False) -> str:
    """Gives what the command said, such as the number of the job. No shell sees the file's name."""
    file = str(path.absolute())
    try:
        command = _command(lab, labels=labels)
        if not command and sys.platform == "win32":
            os.startfile(file, "print")
            return ""
        if not command:
            raise _not_printed(path, Text("此计算机没有 lp 或 lpr", "this computer has no lp or lpr"))
        done = subprocess.run(
            [*command, file],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_WAIT_S,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        raise _not_printed(path, error) from None
    if done.returncode:
        raise _not_printed(
            path, (done.stderr or done.stdout).strip()[:300] or f"{command[0]}: {done.returncode}"
        )
    return done.stdout.strip()[:300]


def fetch_command(paths: Sequence[Path]) -> str | None:
    """Over SSH: what the user types on their own computer to copy the files there."""
    connection = os.environ.get("SSH_CONNECTION", "").split()
    if len(connection) != 4 or not paths:
        return None
    address, port = connection[2:]
    host = f"[{address}]" if ":" in address else address
    with suppress(OSError, KeyError):
        host = f"{getpass.getuser()}@{host}"
    start = os.path.commonprefix([path.name for path in paths])  # noqa: RUF071 - names, not folders
    names = paths[0].name if len(paths) == 1 else f"{start}*"
    return f'scp {"" if port == "22" else f"-P {port} "}"{host}:{paths[0].parent.absolute() / names}" .'
