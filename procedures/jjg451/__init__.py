"""JJG 451-86: piston standards for tank gauges."""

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
    from jjg.procedures.jjg451.inputs import Session
    from jjg.procedures.jjg451.setup import Setup


class TankGaugeStandards(Procedure["Session"]):
    id = "jjg451"
    regulation = "JJG 451-86"
    title = Text("储罐液体称量仪标准器", "Piston standards for tank gauges")

    @property
    def inputs(self) -> Inputs[Session]:
        from jjg.procedures.jjg451 import inputs

        return inputs

    @property
    def items(self) -> Items[Session]:
        from jjg.procedures.jjg451 import items

        return items

    @property
    def form(self) -> Form[Session]:
        from jjg.procedures.jjg451 import form

        return form

    @property
    def documents(self) -> Documents[Session]:
        from jjg.procedures.jjg451 import documents

        return documents

    @property
    def starting(self) -> Starting[Session, Setup]:
        from jjg.procedures.jjg451 import setup

        return setup

    @property
    def samples(self) -> Samples:
        from jjg.procedures.jjg451 import samples

        return samples

    @property
    def archive_hooks(self) -> ArchiveHooks[Session]:
        from jjg.procedures.jjg451.items import mass_set, measurement
        from jjg.procedures.piston.archive_hooks import Hooks

        return Hooks(lambda session: mass_set(session, measurement(session)))

    @property
    def room_limits(self) -> Sequence[RoomLimits]:
        from jjg.procedures.jjg451.monitoring import ROOM_LIMITS

        return ROOM_LIMITS

    @property
    def quick(self) -> Quick:
        from jjg.procedures.jjg451 import quick

        return quick


PROCEDURE = TankGaugeStandards()
