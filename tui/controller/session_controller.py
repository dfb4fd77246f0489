"""An open session with its form, its cursor and its latest judgement."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Sequence
from datetime import date

from jjg.procedures.core import kinds
from jjg.procedures.core.document import Change, Document
from jjg.procedures.core.form import Cell, Context, Page, Part, Stamp
from jjg.procedures.core.report import OUTCOME_WORDS, Report, Status, worst
from jjg.procedures.core.text import Text
from jjg.sessions.store import local
from jjg.sessions.store.editor import Editor
from jjg.sessions.store.opening import Opened
from jjg.tui.controller.cell_editor import Entry
from jjg.tui.controller.form_cursor import Sheet
from jjg.tui.shell import Shell

QUICK_S = 0.005  # a session that is judged faster than this is judged before its frame is drawn
# Any other waits until the stored value is on the screen, or this long if no frame is drawn.
PAUSE_S = 0.05
SENDING_S = 0.001  # left to the thread that writes the frame


class Desk:
    """Hold `lock` to use the sheet or the entry: the keyboard and the instruments both do.

    A large session is judged on a thread of its own, so that no key waits for it.
    """

    def __init__(self, shell: Shell, editor: Editor) -> None:
        self.shell = shell
        self.editor = editor
        self.lock = threading.RLock()
        self.report = editor.report()
        self.edited = False
        self._judged = editor.state
        self._judging_s = 0.0  # how long it took last time
        self._pages: tuple[tuple[object, ...], Sequence[Page]] | None = None
        self._bookmark: local.Bookmark | None = None
        self._stirred = threading.Event()
        self.drawn = threading.Event()  # a frame has been made since the last edit
        self._closed = False
        self.sheet = Sheet(self)
        self.entry = Entry(self.sheet, self.question)
        self.entry.replaced = self._say_replaced
        editor.listeners += [self.drawn.clear, self._stirred.set, shell.wake]
        threading.Thread(target=self._judge, name="judge", daemon=True).start()

    @property
    def document(self) -> Document:
        return self.editor.state.document

    def pages(self) -> Sequence[Page]:
        state, report, lab = basis = (self.editor.state, self.report, self.shell.lab)
        if self._pages is None or any(old is not new for old, new in zip(self._pages[0], basis, strict=True)):
            context = Context(state.procedure.model, state.document, report, lab.register, date.today())
            self._pages = (basis, state.procedure.pages(state.session, context))
        return self._pages[1]

    def stamp(self) -> Stamp:
        self.editor.operator = self.shell.operator
        return self.editor.stamp()

    def apply(self, changes: Sequence[Change], source: str, measured: bool = False) -> None:
        self.editor.operator = self.shell.operator
        self.editor.apply(changes, source, measured=measured)
        self.edited = True

    def question(self, doubt: Text) -> None:
        self.shell.say(
            Text("? {doubt}（已存入；^Z 撤销）", "? {doubt} (stored; ^Z takes it back)", doubt=doubt),
            "warning",
        )
        self.shell.ring()

    def _say_replaced(self, cell: Cell, old: object) -> None:
        """A stray key over a reading must not pass unseen."""
        if cell.field.instrument or isinstance(cell.field.kind, kinds.Number):
            words = Text(
                "原值为 {old}；^Z 恢复", "It was {old}; ^Z brings that back", old=cell.field.kind.show(old)
            )
            self.shell.say(words, "warning")

    def status_of(self, part: Part) -> Status:
        return worst(found.status for about in part.about if (found := self.report.find(*about)))

    def place_cursor(self) -> None:
        """Where it was when the work was interrupted; else on the first thing still to be recorded."""
        mark = local.bookmark_for(self.editor.path)
        if self.editor.state.session.seal:
            self.sheet.beyond = True
        elif not (mark and mark.edits == self._edits() and mark.key and self.sheet.go_to_key(mark.key)):
            self.sheet.go_to_open(from_start=True)
        self.note_cursor()

    def _edits(self) -> int:
        return len(self.editor.state.session.history.entries)

    def note_cursor(self) -> None:
        cell = self.sheet.cell
        mark = local.Bookmark(os.path.abspath(self.editor.path), cell.key if cell else (), self._edits())
        if mark != self._bookmark and not self.editor.read_only:
            self._bookmark = mark
            self._stirred.set()

    def judge_now(self) -> None:
        """Bring the report up to date, for whatever must not act on an old one."""
        with self.lock:
            self._adopt(self.editor.state, self.editor.report())

    def _adopt(self, state: Opened, report: Report) -> None:
        """A page's last value takes the cursor to the next page, where its failure would pass unseen."""
        before, self._judged, self.report = self.report, state, report
        if report is before or self.sheet.beyond:
            return
        for found in (*report.items, *report.conditions):
            if found.status not in (Status.FAIL, Status.REPEAT):
                continue
            was = before.find(found.id, found.subject)
            if was and was.status is found.status:
                continue
            if found.id in self.sheet.pages[self.sheet.cursor.page].about:
                continue
            words = Text(
                "{name}：{why}",
                "{name}: {why}",
                name=found.name,
                why=found.advice or OUTCOME_WORDS[found.status],
            )
            self.shell.say(words, found.status)
            self.shell.ring()
            return

    def judge_if_quick(self) -> None:
        """So that a value and its result come in one frame."""
        if self._judging_s < QUICK_S and not self.is_judged:
            self._adopt(self.editor.state, self._timed_report())

    def _timed_report(self) -> Report:
        self._judging_s, start = math.inf, time.thread_time()
        report = self.editor.report()
        self._judging_s = time.thread_time() - start
        return report

    @property
    def is_judged(self) -> bool:
        return self._judged is self.editor.state

    def _judge(self) -> None:
        kept = None
        while self._stirred.wait() and not self._closed:
            self.drawn.wait(PAUSE_S)
            time.sleep(SENDING_S)
            self._stirred.clear()
            with self.shell.guarded():
                state = self.editor.state
                if state is not self._judged:
                    report = self._timed_report()
                    with self.lock:
                        if not self.is_judged:
                            self._adopt(state, report)
                    self.shell.wake()
                with self.lock:
                    if self._bookmark is not kept and self._bookmark and not self._closed:
                        kept = self._bookmark
                        kept.keep()
            if self._closed:
                return

    def rescue(self) -> None:
        if self._bookmark:
            self._bookmark.keep()
        self.editor.secure(5)

    def close(self) -> None:
        with self.lock:
            self._closed = True
            if self._bookmark:
                local.forget(self.editor.path, "bookmarks")
        self._stirred.set()
        self.editor.close()
