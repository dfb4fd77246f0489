"""One line of typed text, which takes its keys in order."""

from __future__ import annotations

from textual.widgets import Input

from jjg.procedures.core.kinds import fold
from jjg.tui.keys import is_character
from jjg.tui.terminal import printable

MOST_CHARACTERS = 400


class SearchInput(Input):
    """A screen hands it keys with `press`, whether it has the focus or not, and then reads `value`."""

    def __init__(self, value: str = "", *, password: bool = False, id: str | None = None) -> None:
        super().__init__(value, password=password, select_on_focus=False, compact=True, id=id)
        self.cursor_blink = False  # an idle screen sends nothing

    def press(self, key: str) -> bool:
        if is_character(key):
            self.paste(key)
        elif key == "backspace":
            self.action_delete_left()
        elif key == "delete" and self.cursor_position < len(self.value):
            self.action_delete_right()
        elif key in ("left", "right") and self.value:
            self.cursor_position += 1 if key == "right" else -1
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        typed = "".join(
            c for c in " ".join(text.splitlines()).replace("\t", " ") if printable(c) != "?" or c == "?"
        )
        self.insert_text_at_cursor(typed[: max(MOST_CHARACTERS - len(self.value), 0)])

    def finds(self, words: str) -> bool:
        return fold(self.value) in fold(words)
