"""JJG 239-1994: standard piston pressure-vacuum gauges of grades 2 and 3."""

from __future__ import annotations

from typing import TYPE_CHECKING

from jjg.procedures.core.procedure import Form, Inputs, Items, Procedure, Samples
from jjg.procedures.core.text import Text

if TYPE_CHECKING:
    from collections.abc import Sequence

    from jjg.procedures.core.archive_hooks import ArchiveHooks
    from jjg.procedures.core.documents.model import Documents
    from jjg.procedures.core.monitoring import RoomLimits
    from jjg.procedures.core.quick import Quick
    from jjg.procedures.core.starting import Starting
    from jjg.procedures.jjg239.inputs import Session
    from jjg.procedures.jjg239.setup import Setup


class PressureVacuumGauges(Procedure["Session"]):
    id = "jjg239"
    regulation = "JJG 239-1994"
    title = Text("标准活塞式压力真空计", "Piston pressure-vacuum gauges")

    @property
    def inputs(self) -> Inputs[Session]:
        from jjg.procedures.jjg239 import inputs

        return inputs

    @property
    def items(self) -> Items[Session]:
        from jjg.procedures.jjg239 import items

        return items

    @property
    def form(self) -> Form[Session]:
        from jjg.procedures.jjg239 import form

        return form

    @property
    def documents(self) -> Documents[Session]:
        from jjg.procedures.jjg239 import documents

        return documents

    @property
    def starting(self) -> Starting[Session, Setup]:
        from jjg.procedures.jjg239 import setup

        return setup

    @property
    def samples(self) -> Samples:
        from jjg.procedures.jjg239 import samples

        return samples

    @property
    def archive_hooks(self) -> ArchiveHooks[Session]:
        from jjg.procedures.jjg239.items import mass_set, measurements
        from jjg.procedures.piston.archive_hooks import Hooks

        return Hooks(lambda session: mass_set(session, measurements(session)))

    @property
    def room_limits(self) -> Sequence[RoomLimits]:
        from jjg.procedures.jjg239.monitoring import ROOM_LIMITS

        return ROOM_LIMITS

    @property
    def quick(self) -> Quick:
        from jjg.procedures.jjg239 import quick

        return quick


PROCEDURE = PressureVacuumGauges()
