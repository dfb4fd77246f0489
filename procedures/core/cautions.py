"""Notes on facts that break no limit, but that contradict each other or that a checker should see."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Protocol

from jjg.procedures.core.errors import Key
from jjg.procedures.core.inputs import Certified, Instrument
from jjg.procedures.core.report import IMPLAUSIBLE, Note
from jjg.procedures.core.text import Text


class Rejectable(Protocol):
    @property
    def rejected(self) -> str | None: ...


def doubt(message: Text, *key: str | int) -> Note:
    """A note that stops an issue until its cause is mended or accepted."""
    return Note(IMPLAUSIBLE, message, key)


def against_itself(instrument: Instrument, standard: Certified, place: int) -> Iterator[Note]:
    """A standard of the instrument's own kind that bears its serial number, and no other model's name."""
    other_model = instrument.model and standard.model and instrument.model != standard.model
    if instrument.serial and instrument.serial == standard.serial and not other_model:
        message = Text(
            "标准器与被检器具的编号都是 {serial}；器具不能用自身检定",
            "The standard has the instrument's own serial number, {serial}; nothing can verify itself",
            serial=instrument.serial,
        )
        yield doubt(message, "standards", place, "serial")


def many_rejected(rows: Sequence[Rejectable], needed: int, key: Key) -> Iterator[Note]:
    """As many were rejected as the regulation asks for, so those that count may have been picked."""
    if (rejected := sum(bool(row.rejected) for row in rows)) >= needed:
        message = Text(
            "剔除了 {rejected} 次，而规程只要求测 {needed} 次；请核对剔除的原因",
            "{rejected} rejected, where the regulation asks for {needed} in all; check the reasons",
            rejected=rejected,
            needed=needed,
        )
        yield Note("many-rejected", message, key)
