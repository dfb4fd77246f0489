"""JJG 99-2022: weights of classes E1 to M3."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from jjg.procedures.core.procedure import Form, Inputs, Items, Procedure, Samples
from jjg.procedures.core.text import Text

if TYPE_CHECKING:
    from jjg.procedures.core.archive_hooks import ArchiveHooks
    from jjg.procedures.core.documents.model import Documents
    from jjg.procedures.core.monitoring import RoomLimits
    from jjg.procedures.core.quick import Quick
    from jjg.procedures.core.report import Report
    from jjg.procedures.core.starting import Starting
    from jjg.procedures.jjg99.inputs import Session
    from jjg.procedures.jjg99.setup import Setup


class Weights(Procedure["Session"]):
    id = "jjg99"
    regulation = "JJG 99-2022"
    title = Text("砝码", "Weights")

    @property
    def inputs(self) -> Inputs[Session]:
        from jjg.procedures.jjg99 import inputs

        return inputs

    @property
    def items(self) -> Items[Session]:
        from jjg.procedures.jjg99.items import verdict

        return verdict

    def evaluator(self) -> Callable[[Session], Report]:
        from jjg.procedures.jjg99.items.verdict import Evaluator

        return Evaluator()

    @property
    def form(self) -> Form[Session]:
        from jjg.procedures.jjg99.form import pages

        return pages

    @property
    def documents(self) -> Documents[Session]:
        from jjg.procedures.jjg99 import documents

        return documents

    @property
    def starting(self) -> Starting[Session, Setup]:
        from jjg.procedures.jjg99 import setup

        return setup

    @property
    def samples(self) -> Samples:
        from jjg.procedures.jjg99 import samples

        return samples

    @property
    def archive_hooks(self) -> ArchiveHooks[Session]:
        from jjg.procedures.jjg99 import archive_hooks

        return archive_hooks

    @property
    def room_limits(self) -> Sequence[RoomLimits]:
        from jjg.procedures.jjg99.monitoring import ROOM_LIMITS

        return ROOM_LIMITS

    @property
    def quick(self) -> Quick:
        from jjg.procedures.jjg99 import quick

        return quick


PROCEDURE = Weights()
