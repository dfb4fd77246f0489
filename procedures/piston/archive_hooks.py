"""A piston gauge that has passed, as one of the laboratory's own standards."""

from __future__ import annotations

from collections.abc import Sequence

from jjg.calc.rounding import to_places
from jjg.procedures.core.archive_hooks import ArchiveHooks, Past, instrument_as_standard
from jjg.procedures.core.document import Document
from jjg.procedures.core.inputs import Session


class _Hooks(ArchiveHooks[Session]):
    def as_standards(self, past: Past, certificate: str, registered: Sequence[Document]) -> list[Document]:
        """With its certified area. A gauge that has two serves as a standard under positive pressure."""
        area = past.report.find("area", "positive") or past.report.find("area")
        if area is None or "area_cm2" not in area.values:
            return []
        grade = getattr(past.session.instrument, "grade", 2)  # a gauge that states none is of grade 2
        values = {"grade": grade, "area_cm2": to_places(area.values["area_cm2"], 4)}
        return instrument_as_standard(past, certificate, registered, "area_cm2", values)


HOOKS = _Hooks()
