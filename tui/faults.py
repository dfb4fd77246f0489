"""Faults of the program go to a rotating log in the state folder, through `logging`."""

from __future__ import annotations

import contextlib
import logging
import os
import threading
from pathlib import Path

from jjg.procedures.core.text import Text
from jjg.sessions.store import files, local

LOG_BYTES = 500_000
OLD_LOGS = 3


def log_file() -> Path:
    return local.state_folder() / "faults.log"


class _FaultLog(logging.Handler):
    """It holds the file only while it writes, since several programs may share it."""

    def emit(self, record: logging.LogRecord) -> None:
        from logging.handlers import RotatingFileHandler

        with contextlib.suppress(OSError):
            files.make_folder(log_file().parent)
            file = RotatingFileHandler(log_file(), "a", LOG_BYTES, OLD_LOGS, "utf-8", errors="replace")
            with contextlib.closing(file):
                file.setFormatter(logging.Formatter("%(asctime)s %(name)s %(threadName)s: %(message)s"))
                file.emit(record)


_HANDLER = _FaultLog(logging.WARNING)


def start_log() -> None:
    def thread_ended(fault: threading.ExceptHookArgs) -> None:
        is_hang_up = isinstance(fault.exc_value, OSError) and not os.isatty(0)
        if fault.exc_value and not is_hang_up:
            record(fault.exc_value)

    logging.getLogger("jjg").addHandler(_HANDLER)
    threading.excepthook = thread_ended


def record(error: BaseException) -> Text:
    """Log a fault, and give what to tell the user in place of its traceback."""
    logger = logging.getLogger("jjg")
    logger.addHandler(_HANDLER)
    logger.error("A fault in the program", exc_info=error)
    return Text(
        "程序出错（{what}），已存的值不受影响；请把 {log} 发给维护者",
        "A fault in the program ({what}); stored values are safe. Please report {log}",
        what=type(error).__name__,
        log=log_file(),
    )
