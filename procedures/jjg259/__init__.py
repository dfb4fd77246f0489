"""JJG 259-2005: standard metal tanks."""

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
    from jjg.procedures.jjg259.inputs import Session
    from jjg.procedures.jjg259.setup import Setup


class Tanks(Procedure["Session"]):
    id = "jjg259"
    regulation = "JJG 259-2005"
    title = Text("标准金属量器", "Standard metal tanks")

    @property
    def inputs(self) -> Inputs[Session]:
        from jjg.procedures.jjg259 import inputs

        return inputs

    @property
    def items(self) -> Items[Session]:
        from jjg.procedures.jjg259.items import verdict

        return verdict

    @property
    def form(self) -> Form[Session]:
        from jjg.procedures.jjg259.form import pages

        return pages

    @property
    def documents(self) -> Documents[Session]:
        from jjg.procedures.jjg259 import documents

        return documents

    @property
    def starting(self) -> Starting[Session, Setup]:
        from jjg.procedures.jjg259 import setup

        return setup

    @property
    def samples(self) -> Samples:
        from jjg.procedures.jjg259 import samples

        return samples

    @property
    def archive_hooks(self) -> ArchiveHooks[Session]:
        from jjg.procedures.jjg259 import archive_hooks

        return archive_hooks.HOOKS

    @property
    def room_limits(self) -> Sequence[RoomLimits]:
        from jjg.procedures.jjg259.monitoring import ROOM_LIMITS

        return ROOM_LIMITS

    @property
    def quick(self) -> Quick:
        from jjg.procedures.jjg259 import quick

        return quick


PROCEDURE = Tanks()
