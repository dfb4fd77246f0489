"""The lab's register of what it has issued, and the claims that keep its numbers apart.

issued/register.jsonl   a line for each issue; lines are only ever added
issued/numbers/         a file for each number; to create it is to claim the number
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from jjg.sessions.store import files

Entry = dict[str, Any]
WAIT_S = 120


def _spelt(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode(errors="replace")


def _read(line: bytes) -> Entry | None:
    with contextlib.suppress(ValueError, RecursionError):
        if isinstance(entry := json.loads(line), dict):
            return entry
    return None


class Ledger:
    """The register as it was when first looked at; `held` looks again."""

    def __init__(self, lab_folder: Path) -> None:
        self.lab_folder = lab_folder
        self.file = lab_folder / "issued" / "register.jsonl"

    @cached_property
    def _data(self) -> bytes:
        try:
            return self.file.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return b""

    def find_all(self, key: str, value: str) -> Iterator[Entry]:
        """The entries with this value. Only likely lines are parsed: there may be a million."""
        data = self._data
        for hit in re.finditer(re.escape(_spelt(value)), data):
            end = data.find(b"\n", hit.end())
            entry = _read(data[data.rfind(b"\n", 0, hit.start()) + 1 : end if end > 0 else None])
            held = entry.get(key) if entry else None
            if entry and (held == value or (isinstance(held, list) and value in held)):
                yield entry

    def find(self, key: str, value: str) -> Entry | None:
        return next(self.find_all(key, value), None)

    def successor(self, number: str) -> str | None:
        """The number of the revision that has replaced this one."""
        entry = self.find("replaces", number)
        return str(entry.get("number")) if entry else None

    def numbers_from(self, prefix: str) -> Iterator[str]:
        """What follows `prefix` in each number that begins with it."""
        start = re.escape(b'"number": ' + _spelt(prefix)[:-1])
        for rest in re.findall(start + rb'((?:[^"\\\n]|\\["\\])*)"', self._data):
            yield re.sub(r"\\(.)", r"\1", rest.decode(errors="replace"))

    def place_of(self, path: Path) -> str | None:
        """The path from the lab folder, for a file that is inside it."""
        file, lab = path.resolve(), self.lab_folder.resolve()
        return file.relative_to(lab).as_posix() if file.is_relative_to(lab) else None

    def _claim_file(self, number: str) -> Path:
        # The hash tells apart numbers that differ only in case, or in what a file name cannot hold.
        mark = hashlib.sha256(_spelt(number)).hexdigest()[:12]
        return self.file.parent / "numbers" / f"{files.safe_name(number)}.{mark}"

    def is_taken(self, number: str) -> bool:
        """As an issue's own number, or as that of one piece or the notice of a batch."""
        return self._claim_file(number).exists() or any(
            self.find(key, number) for key in ("number", "derived")
        )

    def _is_derived_taken(self, entry: Entry) -> bool:
        """They all begin with the entry's number, so one search of the register usually rules them out."""
        derived = entry.get("derived", ())
        if derived and _spelt(entry["number"])[:-1] in self._data:
            return any(map(self.is_taken, derived))
        return any(self._claim_file(number).exists() for number in derived)

    def claim(self, entry: Entry) -> bool:
        """Take the entry's number for good; False if somebody has it, or one that is derived from it."""
        if self._is_derived_taken(entry):
            return False
        try:
            files.create(self._claim_file(entry["number"]), _spelt(entry) + b"\n")
        except FileExistsError:
            return False
        return True

    def claimed(self, number: str) -> Entry | None:
        """The entry with which the number was claimed."""
        try:
            return _read(self._claim_file(number).read_bytes())
        except OSError:
            return None

    @contextlib.contextmanager
    def held(self, operator: str) -> Iterator[None]:
        """One writer at a time: appending is not atomic on a share."""
        from jjg.sessions.store.locking import Lock

        lock = Lock(self.file)
        try:
            files.make_folder(self.file.parent)
            lock.acquire(operator, WAIT_S)
            vars(self).pop("_data", None)
            with contextlib.suppress(FileExistsError):
                files.create(self.file, b"")
            with self.file.open("ab"):  # find out now, not when the session is already sealed
                pass
            yield
        except OSError as error:
            raise files.cannot_write(self.file, error) from None
        finally:
            lock.release()

    def append(self, entry: Entry) -> None:
        """Add a line, while the register is `held`. A line that a crash cut short is left as it is."""
        start = b"" if self._data[-1:] in (b"", b"\n") else b"\n"
        with self.file.open("ab") as file:
            file.write(start + _spelt(entry) + b"\n")
            file.flush()
            os.fsync(file.fileno())
        del self._data
