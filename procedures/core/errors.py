"""The one error that reaches the user."""

from __future__ import annotations

from jjg.procedures.core.text import Text

# The way from the top of a file to one value: ("comparisons", 1, "b").
Key = tuple[str | int, ...]


def spell(key: Key) -> str:
    """A key as people read it. Rows count from 1, as on the form.

    >>> spell(("comparisons", 1, "b"))
    'comparisons[2].b'
    """
    return "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in key).lstrip(".")


class JjgError(Exception):
    """Something that the user can put right. The message says what was found and the remedy."""

    def __init__(self, message: Text, key: Key = (), file: object = None) -> None:
        super().__init__(message)
        self.message = message
        self.key = key
        self.file = file

    def __call__(self, lang: str) -> str:
        place = [str(self.file or ""), spell(self.key)]
        return ": ".join([*filter(None, place), self.message(lang)])

    def __str__(self) -> str:
        return self("en")

    def in_file(self, file: object) -> JjgError:
        return JjgError(self.message, self.key, self.file or file)
