"""Writing a document as TOML. tomli-w spells every key and value; the layout, a cycle a line, is ours."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

import tomli_w

from jjg.procedures.core.document import Document
from jjg.procedures.core.inputs import PROGRAM_TABLES

# TOML allows these in a string as they are, but a terminal that is shown the file would obey them.
_UNSEEN = {
    code: f"\\u{code:04X}" for code in (9, *range(0x80, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A))
}
_UNSEEN |= dict.fromkeys(range(0xD800, 0xE000), "\ufffd")


class _Positional(Decimal):
    """0.0000001, as it was read off the balance, and not 1e-7."""

    def __str__(self) -> str:
        return f"{self:f}"


@lru_cache(maxsize=1024)
def _key(name: str) -> str:
    return tomli_w.dumps({name: 0}).removesuffix(" = 0\n").translate(_UNSEEN)


def inline(value: Any) -> str:
    """One value on one line.

    >>> inline([Decimal("200"), Decimal("200.000"), {"by": "V01"}])
    '[200, 200.000, { by = "V01" }]'
    """
    if isinstance(value, dict):
        pairs = ", ".join([f"{_key(name)} = {inline(item)}" for name, item in value.items()])
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    if isinstance(value, float):
        raise TypeError(f"a document cannot hold {value!r}")
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) <= 40:
        is_whole = int(value.as_tuple().exponent) >= 0  # as a Decimal it would gain a ".0"
        value = int(value) if is_whole else _Positional(value)
    elif isinstance(value, int) and not isinstance(value, bool):
        value = int(value)  # an IntEnum too
    spelt = tomli_w.dumps({"v": value})[len("v = ") : -1]
    if isinstance(value, datetime):
        return spelt.replace(" ", "T")
    return spelt if spelt.isprintable() else spelt.translate(_UNSEEN)


class _Spelt(NamedTuple):
    rows: list[Document]
    text: str


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and set(map(type, value)) == {dict}


class Writer:
    """What is shared with the last document written is not spelt out again, so a long history is cheap."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[Document, str]] = {}
        self._seen: dict[object, tuple[Document, str]] = {}
        self._history = _Spelt([], "")

    def write(self, document: Document, head: str = "") -> str:
        # The program's own tables go last, out of the way of the readings.
        ordered = {name: value for name, value in document.items() if name not in PROGRAM_TABLES}
        ordered |= {name: document[name] for name in PROGRAM_TABLES if name in document}
        first, *rest = [*filter(None, [head]), *self._table(ordered, ""), ""]
        self._known, self._seen = self._seen, {}
        return "\n".join([first.lstrip(), *rest]) or "\n"

    def _row(self, row: Document) -> str:
        entry = self._seen[id(row)] = self._known.get(id(row)) or (row, f"  {inline(row)},")
        return entry[1]

    def _entries(self, rows: list[Document]) -> str:
        """The history only grows."""
        old, text = self._history
        if not old or len(rows) < len(old) or rows[len(old) - 1] is not old[-1] or rows[: len(old)] != old:
            old, text = [], ""
        self._history = _Spelt(rows, text + "".join(f"\n  {inline(row)}," for row in rows[len(old) :]))
        return self._history.text

    def _table(self, table: Document, prefix: str) -> Iterator[str]:
        sections = []
        for name, value in table.items():
            if (prefix, name) == ("history.", "entries") and isinstance(value, list) and value:
                yield from (f"entries = [{self._entries(value)}", "]")
                continue
            rows = _is_rows(value)
            nested = rows and any(_is_rows(item) for item in value[0].values())
            if (isinstance(value, dict) and name != "connection") or (rows and (nested or not prefix)):
                sections.append((prefix + _key(name), value))
            elif rows:
                yield from [f"{_key(name)} = [", *map(self._row, value), "]"]
            else:
                yield f"{_key(name)} = {inline(value)}"
        for name, value in sections:
            for section in value if isinstance(value, list) else [value]:
                if isinstance(value, list):
                    yield self._section(section, name)
                else:
                    yield from [f"\n[{name}]", *self._table(section, f"{name}.")]

    def _section(self, row: Document, name: str) -> str:
        key = (id(row), name)
        entry = self._known.get(key) or (row, "\n".join([f"\n[[{name}]]", *self._table(row, f"{name}.")]))
        self._seen[key] = entry
        return entry[1]


def dumps(document: Document, head: str = "") -> str:
    """`head` is the file's opening comment, with its # signs."""
    return Writer().write(document, head)
