"""A piston gauge that has passed, as one of the laboratory's own standards."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from jjg.calc.rounding import to_places
from jjg.procedures.core.archive_hooks import ArchiveHooks, Past, instrument_as_standard
from jjg.procedures.core.document import Document
from jjg.procedures.core.inputs import Session
from jjg.procedures.piston.items.masses import MassSet

S = TypeVar("S", bound=Session)


class Hooks(ArchiveHooks[S]):
    def __init__(self, masses_of: Callable[[S], MassSet]) -> None:
        self._masses_of = masses_of

    def as_standards(self, past: Past, certificate: str, registered: Sequence[Document]) -> list[Document]:
        """With its certified area and range. A gauge that has two sides serves under positive pressure."""
        area = past.report.find("area", "positive") or past.report.find("area")
        if area is None or "area_cm2" not in area.values:
            return []
        grade = getattr(past.session.instrument, "grade", 2)  # a gauge that states none is of grade 2
        values = {"grade": grade, "area_cm2": to_places(area.values["area_cm2"], 4)}
        if ends := self._masses_of(past.session).reach(area.subject):
            values["range"] = f"({ends[0].value:f} ～ {ends[1].value:f}) {ends[1].unit}"
        return instrument_as_standard(past, certificate, registered, "area_cm2", values)
