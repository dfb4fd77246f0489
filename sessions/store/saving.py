"""Saving in the background, and keeping the work on this machine while its file is out of reach."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable

from jjg.procedures.core.document import Document
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text
from jjg.sessions.store import local
from jjg.sessions.store.stored import StoredFile, digest

RETRY_S = 1.0
WATCH_S = 0.5  # between two looks at whether the file still holds the work
STALLED_S = 2.0  # a save that takes longer is taken for a share that has stopped answering
MOST_YIELDED_S = 0.03  # a file of megabytes would hold up the frame that shows the value, so that goes first


class Saver:
    """Two threads: one writes the file, and one writes the recovery file when the first cannot.

    They are apart because a write to a vanished share may never return.
    """

    def __init__(
        self,
        file: StoredFile,
        document: Document,
        before_write: Callable[[], None],
        on_change: Callable[[], None],
        is_ours: Callable[[], bool],
    ) -> None:
        self._file = file
        self._before_write = before_write
        self._on_change = on_change
        self._changed = threading.Condition()
        self._is_ours = is_ours
        self._wanted = document
        self._saved: Document | None = document
        self._looks_asked = self._looks_made = 0
        self._rescued: Document | None = None
        self._failure: Text | str | None = None
        self._rescue_failure: str | None = None
        self._closed = False
        for work in (self._save, self._guard):
            threading.Thread(target=work, name="saver", daemon=True).start()

    @property
    def saved(self) -> bool:
        """True only once the latest document and its folder have been synced."""
        return self._saved is self._wanted

    @property
    def trouble(self) -> Text | None:
        why = self._failure
        if why is None:
            return None
        if self._rescue_failure:
            return Text(
                "未能保存（{why}），本机也无法暂存！请勿退出，先腾出空间",
                "NOT SAVED ({why}), nor on this machine! Do not quit; free some space",
                why=why,
            )
        return Text(
            "未能保存（{why}）；已暂存本机，恢复后自动写回",
            "NOT SAVED ({why}); kept on this machine until it can go back",
            why=why,
        )

    def save(self, document: Document) -> None:
        with self._changed:
            self._wanted = document
            self._changed.notify_all()

    def flush(self, timeout_s: float = 10) -> bool:
        """Wait until the work is in its file or in the recovery file; False if it is in neither."""
        with self._changed:
            if self.saved and not self._closed:
                self._looks_asked += 1
                self._changed.notify_all()
                self._changed.wait_for(
                    lambda: self._looks_made == self._looks_asked, min(STALLED_S, timeout_s)
                )
            self._changed.wait_for(lambda: self._safe() or self._rescue_failure, timeout_s)
            return self._safe()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

    def _safe(self) -> bool:
        return self.saved or self._rescued is self._wanted

    def _tell(self) -> None:
        with self._changed:
            self._changed.notify_all()
        self._on_change()

    def _save(self) -> None:
        busy_s = 0.0
        while True:
            with self._changed:
                if self._failure is not None:
                    self._changed.wait_for(lambda: self._closed, RETRY_S)
                self._changed.wait_for(
                    lambda: self._closed or not self.saved or self._looks_made != self._looks_asked, WATCH_S
                )
                if self._closed:
                    return
                document, is_saved, asked = self._wanted, self.saved, self._looks_asked
            if is_saved:
                self._look(asked)
                continue
            time.sleep(min(2 * busy_s, MOST_YIELDED_S))
            busy_s = time.thread_time()
            try:
                self._before_write()
                self._file.write(document)
            except (OSError, JjgError) as error:
                self._failure = error.message if isinstance(error, JjgError) else error.strerror or str(error)
            else:
                with self._changed:
                    if document is self._wanted:
                        local.forget(self._file.path, "recovery")
                    self._saved, self._rescued = document, None
                    self._failure = self._rescue_failure = None
            busy_s = time.thread_time() - busy_s
            self._tell()

    def _look(self, asked: int) -> None:
        """Work that an editor has overwritten, or that was deleted, is unsaved again."""
        is_lost = self._is_ours() and self._file.has_lost_work()
        with self._changed:
            self._saved, self._looks_made = None if is_lost else self._saved, asked
            self._changed.notify_all()
        if is_lost:
            self._on_change()

    def _guard(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed or not self._safe())
                if not self._is_stuck():
                    if self._closed:
                        return
                    continue
                self._failure = self._failure or Text("磁盘无响应", "the disk does not answer")
                self._rescue()
            self._tell()
            if self._rescue_failure:
                with self._changed:
                    self._changed.wait_for(lambda: self._closed or self._safe(), RETRY_S)

    def _is_stuck(self) -> bool:
        before = self._saved
        self._changed.wait_for(lambda: self._closed or self._failure or self._saved is not before, STALLED_S)
        return not self._closed and self._saved is before and not self._safe()

    def _rescue(self) -> None:
        file = self._file
        try:
            local.Recovery(os.path.abspath(file.path), digest(file.data), file.spell(self._wanted)).keep()
        except OSError as error:
            self._rescue_failure = error.strerror or str(error)
        else:
            self._rescued, self._rescue_failure = self._wanted, None
