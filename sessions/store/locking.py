"""One writer at a time. The lock is the system's, so a dead process's lock frees itself."""

from __future__ import annotations

import contextlib
import os
import platform
from datetime import datetime
from pathlib import Path

import filelock

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.store import files


class InUseError(JjgError):
    """Another process holds the file."""


class Lock:
    def __init__(self, path: Path) -> None:
        self._path = path
        real = files.real_path(path)
        self._folder = real.parent / ".locks"
        self._holder = self._folder / f"{real.name}.who"
        self._lock = filelock.FileLock(
            self._folder / f"{real.name}.lock", mode=files.FILE_MODE, thread_local=False
        )

    @property
    def has_file(self) -> bool:
        """Somebody has edited the file here, and may be doing so now."""
        return os.path.exists(self._lock.lock_file)

    @property
    def held(self) -> bool:
        return self._lock.is_locked

    def acquire(self, who: str, wait_s: float = 0) -> None:
        """`InUseError` says who has it. `OSError` means that the folder cannot be written."""
        if not self._folder.parent.is_dir():
            raise FileNotFoundError(2, os.strerror(2), str(self._folder.parent))
        files.make_folder(self._folder)
        try:
            self._lock.acquire(timeout=wait_s)
        except filelock.Timeout:
            holder = "?"
            with contextlib.suppress(OSError):
                holder = self._holder.read_text("utf-8", "replace")[:100]
            message = Text(
                "正由 {holder} 使用；请先在那里关闭",
                "in use by {holder}; close it there first",
                holder=holder,
            )
            raise InUseError(message, file=self._path) from None
        with contextlib.suppress(OSError):
            self._holder.unlink(missing_ok=True)
            since = f"{datetime.now():%m-%d %H:%M}"
            self._holder.write_text(
                f"{who} ({platform.node()}, pid {os.getpid()}, {since})", "utf-8", "replace"
            )

    def release(self) -> None:
        if self.held:
            with contextlib.suppress(OSError):
                self._holder.unlink()
            with contextlib.suppress(OSError):
                self._lock.release()
