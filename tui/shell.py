"""The stack of screens, and the one queue of keys that feeds it.

Each key is dealt with completely, opening or closing a screen included, before the next is looked
at. However fast keys arrive, none can overtake another or reach the wrong screen.
"""

from __future__ import annotations

import contextlib
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.text import Text, say
from jjg.sessions.lab.folder import Lab
from jjg.sessions.store import files, local
from jjg.tui.keys import Binding, RefusedError, canonical, key_name
from jjg.tui.lines import Line, Span, apart, fit, span, to_height, width_of, wrap
from jjg.tui.workplace import Workplace

if TYPE_CHECKING:
    from jjg.tui.controller.acquisition import Attendant
    from jjg.tui.screens.base import Screen

Result = TypeVar("Result")
MESSAGE_LINES = 4


class Shell(Workplace):
    def __init__(self, lab: Lab, operator: str, lang: str) -> None:
        super().__init__(lab, operator, lang)
        self.screens: list[Screen] = []
        self.message: tuple[Text | str, str] | None = None
        self.rings = False
        self.on_wake: Callable[[], None] = lambda: None
        self.attendant: Attendant | None = None  # the demo's pair of hands
        self.farewell: list[Text] = []  # printed once the terminal is back to normal
        self.clean_up: Callable[[], None] = lambda: None  # for an end that does not return
        self.is_shown = False  # the first frame is out, so slow work no longer holds it up
        self.raises_bugs = False
        self.jobs = 0
        self._finished: deque[Callable[[], object]] = deque()

    @property
    def screen(self) -> Screen:
        return self.screens[-1]

    def push(self, screen: Screen) -> None:
        self.screens.append(screen)

    def pop(self) -> None:
        """Close the top screen. The program ends with the last."""
        self.screens.pop().closed()
        if self.screens:
            self.screen.resumed()

    def back(self) -> None:
        if self.screen.may_close():
            self.pop()

    def quit(self) -> None:
        if all(screen.may_close() for screen in reversed(self.screens)):
            while self.screens:
                self.screens.pop().closed()

    def rescue(self) -> None:
        for screen in self.screens:
            screen.rescue()
        self.clean_up()

    def open_session(self, path: Path, *, fresh: bool = False) -> None:
        """Show a session's form. One that is open already is closed first."""
        from jjg.tui.screens.form import FormScreen

        while any(isinstance(screen, FormScreen) for screen in self.screens):
            if not self.screen.may_close():
                return
            self.screens.pop().closed()
        self.push(FormScreen(self, path, fresh=fresh))

    def wake(self) -> None:
        """Ask for a new frame. Any thread may."""
        self.on_wake()

    def say(self, words: Text | str, tone: str = "") -> None:
        """Show a message until the next key. Any thread may."""
        self.message = (words, tone)
        self.wake()

    def complain(self, error: JjgError) -> None:
        if not isinstance(error, RefusedError):
            self.say(Text("{zh}", "{en}", zh=error("zh"), en=error("en")), "fail")
        self.ring()

    def ring(self) -> None:
        self.rings = True
        self.wake()

    def in_background(self, work: Callable[[], Result], done: Callable[[Result], object]) -> None:
        """Do slow `work` on a thread. `done` gets its result between two keys; an error is shown instead."""

        def fail(error: Exception) -> None:
            raise error

        def run() -> None:
            try:
                self._finished.append(partial(done, work()))
            except Exception as error:
                self._finished.append(partial(fail, error))
            self.wake()

        self.jobs += 1
        threading.Thread(target=run, name="background", daemon=True).start()

    @contextlib.contextmanager
    def guarded(self) -> Iterator[None]:
        """No error ends the program, or the work in it."""
        try:
            yield
        except JjgError as error:
            self.complain(error)
        except OSError as error:
            self.say(f"{error.filename or ''}: {error.strerror or error}".lstrip(": "), "fail")
        except Exception as error:
            if self.raises_bugs:
                raise
            log = local.state_folder() / "last-error.txt"
            with contextlib.suppress(OSError):
                files.make_folder(log.parent)
                log.write_text(traceback.format_exc(), "utf-8", "replace")
            words = Text(
                "程序出错（{what}），已存的值不受影响；请把 {log} 发给维护者",
                "A fault in the program ({what}); stored values are safe. Please report {log}",
                what=type(error).__name__,
                log=log,
            )
            self.message = (words, "fail")

    def bindings(self) -> list[Binding]:
        """The screen's, then those that work everywhere."""
        own = self.screen.bindings()
        common = [
            Binding("escape", Text("返回", "back"), self.back, len(self.screens) > 1),
            Binding("f10", Text("菜单", "menu"), self._menu, False),
            Binding("f8", Text("English", "中文"), self._switch_language, len(self.screens) == 1),
            Binding("f1", Text("帮助", "help"), self._help, False),
            Binding("ctrl+q", Text("退出", "quit"), self.quit, len(self.screens) == 1),
        ]
        taken = {binding.key for binding in own}
        return [*own, *(binding for binding in common if binding.key not in taken)]

    def press(self, key: str) -> None:
        if not self.screens:
            return
        self.message = None
        key = canonical(key)
        with self.guarded():
            if not self.screen.press(key):
                bound = next((binding for binding in self.bindings() if binding.key == key), None)
                if bound:
                    bound.does()
                elif key.startswith("ctrl+"):
                    words = Text(
                        "{key} 在这里没有作用；F10 列出可做的事",
                        "{key} does nothing here; F10 lists what can be done",
                        key=key_name(key, self.lang),
                    )
                    self.say(words, "dim")

    def paste(self, text: str) -> None:
        if self.screens:
            self.message = None
            with self.guarded():
                self.screen.paste(text)

    def _switch_language(self) -> None:
        self.lang = "en" if self.lang == "zh" else "zh"

    def _help(self) -> None:
        from jjg.tui.screens.help import HelpScreen

        if not isinstance(self.screen, HelpScreen):
            self.push(HelpScreen(self))

    def _menu(self) -> None:
        from jjg.tui.screens.menu import Choice, MenuScreen

        if not isinstance(self.screen, MenuScreen):
            bound = [binding for binding in self.bindings() if binding.key not in ("f10", "escape")]
            choices = [Choice(b.label, b.does, key_name(b.key, self.lang)) for b in bound]
            self.push(MenuScreen(self, Text("菜单", "Menu"), choices))

    def frame(self, width: int, height: int) -> list[Line]:
        """All that is to be seen: `height` lines, none wider than `width`."""
        while self._finished:
            self.jobs -= 1
            with self.guarded():
                self._finished.popleft()()
        if not self.screens:
            return [[] for _ in range(height)]
        lines: list[Line] = []
        bar: Line = []
        with self.guarded():
            # The heading last: where it says "saved", that must hold for every value in the body.
            body = self.screen.body(width, max(height - 2, 1))
            lines = [self.screen.heading(width), *body]
            bar = self._key_bar(width)
        lines = to_height(lines, height - 1)
        notes = [
            line
            for screen in self.screens
            if (alarm := screen.alarm())
            for line in wrap(alarm(self.lang), width, "alarm")
        ]
        if message := self.message:
            notes += wrap(say(message[0], self.lang), width, message[1], indent=1)[:MESSAGE_LINES]
        if notes := notes[: len(lines)]:
            lines[-len(notes) :] = notes
        return [fit(line, width) if width_of(line) > width else line for line in (*lines, bar)]

    def _key_bar(self, width: int) -> Line:
        def hint(key: str, label: Text) -> Line:
            return [span(f" {key_name(key, self.lang)}", "key"), span(f" {label(self.lang)} ")]

        always = [*hint("f10", Text("菜单", "menu")), *hint("f1", Text("帮助", "help"))]
        bar: list[Span] = []
        shown = set()
        for binding in self.bindings():
            if binding.key and binding.on_bar and binding.key not in shown:
                shown.add(binding.key)
                more = hint(binding.key, binding.label)
                if width_of([*bar, *more, *always]) <= width:
                    bar += more
        return apart(bar, always, width)
