"""What the index knows of one session."""

from __future__ import annotations

import datetime
import os
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

from jjg.procedures.core.parsing import stored_date
from jjg.procedures.core.report import Verdict
from jjg.procedures.core.text import Text

# A row's `tags` are lines, each one of these letters and a name.
SERIAL, EQUIPMENT, PERSON, CHECK_STANDARD = "s", "e", "p", "c"

REPLACED = (
    "EXISTS (SELECT 1 FROM sessions r WHERE r.replaces = {0}.certificate AND r.issued AND r.path != {0}.path)"
)
# A correction takes the original's place when it is issued, and not before.
IN_FORCE = f"{{0}}.finished AND ({{0}}.issued OR {{0}}.replaces IS NULL) AND NOT {REPLACED}"
COLUMNS = (
    "path, procedure, number, certificate, date, client, serial, description_zh, description_en, verdict, "
    f"valid_until, issued, error_zh, error_en, {REPLACED.format('s')}"
)


class Entry(NamedTuple):
    """A session in a list. One that cannot be read has only its `path` and `error`."""

    path: Path
    procedure: str | None
    number: str | None
    certificate: str | None
    date: datetime.date | None
    client: str | None
    serial: str | None
    description: Text
    verdict: Verdict | None
    valid_until: datetime.date | None
    issued: bool
    error: Text | None
    replaced: bool = False  # by an issued correction


def folded(text: str) -> str:
    """Text as it is compared: without case, full width, subscripts or spaces."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return "".join(filter(str.isprintable, "".join(plain.split())))


def tag(letter: str, name: str) -> str:
    return f"\n{letter}{name if letter == CHECK_STANDARD else folded(name)}\n"


def entry_of(root: Path, row: tuple[Any, ...]) -> Entry:
    """From the `COLUMNS` of a row."""
    path, procedure, number, certificate, day, client, serial, zh, en, verdict, until, issued, *rest = row
    error_zh, error_en, replaced = rest
    return Entry(
        root / os.fsdecode(path), procedure, number, certificate, stored_date(day), client, serial,
        Text(zh, en), Verdict(verdict) if verdict else None, stored_date(until), bool(issued),
        Text(error_zh, error_en) if error_en else None, bool(replaced),
    )  # fmt: skip
