"""Writing a document as TOML that people can read: digits kept, a cycle a line.

tomli-w is not used: it turns 200 into 200.0 and gives each reading a line of its own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from typing import Any

from jjg.procedures.core.document import Document
from jjg.procedures.core.inputs import PROGRAM_TABLES

_ESCAPES = {
    code: f"\\u{code:04X}"
    for code in (*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A))
}
_ESCAPES |= dict.fromkeys(range(0xD800, 0xE000), "\ufffd") | {0x22: '\\"', 0x5C: "\\\\", 0x0A: "\\n"}
_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


def _key(name: str) -> str:
    return name if _BARE_KEY.fullmatch(name) else inline(name)


def _decimal(number: Decimal) -> str:
    if not number.is_finite():
        return "nan" if number.is_nan() else "-inf" if number < 0 else "inf"
    return f"{number:f}" if abs(number.adjusted()) <= 40 else str(number)


def inline(value: Any) -> str:
    """One value on one line."""
    if isinstance(value, Decimal):
        return _decimal(value)
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES)}"'
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, dict):
        pairs = ", ".join([f"{_key(name)} = {inline(item)}" for name, item in value.items()])
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    raise TypeError(f"a document cannot hold {value!r}")


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(row, dict) for row in value)


class Writer:
    """Rows that are shared with the last document written are not spelt out again."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[Document, str]] = {}
        self._seen: dict[object, tuple[Document, str]] = {}

    def write(self, document: Document, head: str = "") -> str:
        # The program's own tables go last, out of the way of the readings.
        ordered = {name: value for name, value in document.items() if name not in PROGRAM_TABLES}
        ordered |= {name: document[name] for name in PROGRAM_TABLES if name in document}
        text = "\n".join([*filter(None, [head]), *self._table(ordered, "")])
        self._known, self._seen = self._seen, {}
        return f"{text.lstrip()}\n"

    def _row(self, row: Document) -> str:
        entry = self._seen[id(row)] = self._known.get(id(row)) or (row, f"  {inline(row)},")
        return entry[1]

    def _table(self, table: Document, prefix: str) -> Iterator[str]:
        sections = []
        for name, value in table.items():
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
