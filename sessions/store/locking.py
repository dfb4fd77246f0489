"""One writer at a time. The lock is the system's, so a dead process's lock frees itself.

On Linux it is two locks on one file. `flock` is the one that format 1's release takes and respects. A Windows
client of a share does not see that; it locks the file's first byte, so that byte is locked as well.
"""

from __future__ import annotations

import contextlib
import errno
import os
import platform
import struct
import sys
import time
from datetime import datetime
from pathlib import Path

import filelock

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.store import files

POLL_S = 0.05


class InUseError(JjgError):
    """Another process holds the file."""


def _lock_first_byte(path: str) -> int | None:
    """The descriptor that holds it; None where there are no such locks. `BlockingIOError` if it is taken."""
    if sys.platform != "linux":
        return None
    import fcntl

    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, files.FILE_MODE)
    try:  # the lock of an open file, and not of the process, which closing any descriptor would end
        fcntl.fcntl(
            descriptor, fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, 0, 1, 0)
        )
    except OSError as error:
        os.close(descriptor)
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise BlockingIOError from None
        return None
    return descriptor


class Lock:
    def __init__(self, path: Path) -> None:
        self._path = path
        real = files.real_path(path)
        self._folder = real.parent / ".locks"
        self._holder = self._folder / f"{real.name}.who"
        self._lock = filelock.FileLock(
            self._folder / f"{real.name}.lock", mode=files.FILE_MODE, thread_local=False
        )
        self._first_byte: int | None = None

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
        deadline = time.monotonic() + wait_s
        while not self._take():
            if time.monotonic() < deadline:
                time.sleep(POLL_S)
                continue
            holder = "?"
            with contextlib.suppress(OSError):
                holder = self._holder.read_text("utf-8", "replace")[:100]
            message = Text(
                "正由 {holder} 使用；请先在那里关闭",
                "in use by {holder}; close it there first",
                holder=holder,
            )
            raise InUseError(message, file=self._path)
        with contextlib.suppress(OSError):
            self._holder.unlink(missing_ok=True)
            since = f"{datetime.now():%m-%d %H:%M}"
            self._holder.write_text(
                f"{who} ({platform.node()}, pid {os.getpid()}, {since})", "utf-8", "replace"
            )

    def _take(self) -> bool:
        try:
            self._lock.acquire(timeout=0)
            try:
                self._first_byte = _lock_first_byte(self._lock.lock_file)
            except BaseException as error:
                self._lock.release()
                if not isinstance(error, BlockingIOError):
                    raise
                # On NFS and SMB mounts `flock` locks the bytes itself, and may be all that was in the way.
                if (probe := _lock_first_byte(self._lock.lock_file)) is not None:
                    os.close(probe)
                self._lock.acquire(timeout=0)
        except (filelock.Timeout, BlockingIOError):
            return False
        return True

    def release(self) -> None:
        if self.held:
            with contextlib.suppress(OSError):
                self._holder.unlink()
            with contextlib.suppress(OSError):
                descriptor, self._first_byte = self._first_byte, None
                if descriptor is not None:
                    os.close(descriptor)
            with contextlib.suppress(OSError):
                self._lock.release()
