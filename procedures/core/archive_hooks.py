"""What the archive may ask of a regulation, where its package has an `archive_hooks` module."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple, Protocol

from jjg.procedures.core.document import Document
from jjg.procedures.core.procedure import S_contra
from jjg.procedures.core.report import Report
from jjg.procedures.core.text import Text


class Past(NamedTuple):
    """A finished session."""

    day: date
    session: Any
    report: Report


class Offer(NamedTuple):
    """A value for one key of a register entry, worked out from past sessions."""

    key: str
    value: Any
    basis: Text  # the formula, and how much data it rests on


class Control(NamedTuple):
    """One result of a check standard."""

    value: float
    uncertainty: float | None  # expanded
    unit: str


class ArchiveHooks(Protocol[S_contra]):
    def serials(self, session: S_contra) -> Mapping[str, str]:
        """The pieces that have a serial number of their own, by their id."""

    def check_standards(self, session: S_contra) -> Sequence[str]:
        """The laboratory's check standards that take part, each named as "id (what tells it apart)"."""

    def control(self, past: Past, name: str) -> Control | None:
        """The result of one of them, if the session determined it."""

    def offers(self, table: str, entry: Document, uses: Sequence[Past]) -> list[Offer]:
        """For an entry of one of the register's tables, from sessions that used it, oldest first."""

    def as_standards(self, past: Past, certificate: str, registered: Sequence[Document]) -> list[Document]:
        """A register entry for each piece that passed, under its old id if it is `registered` already."""
