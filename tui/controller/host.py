"""What the controller needs of the app. It knows nothing of screens."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Protocol

from jjg.procedures.core.form import Cell
from jjg.procedures.core.text import Text
from jjg.sessions.lab.folder import Lab

if TYPE_CHECKING:
    from jjg.hardware.handsfree import Phase
    from jjg.hardware.instrument import Instrument
    from jjg.hardware.station import Station

# The demo's pair of hands. It is told the cell, its instrument, and the phase of hands-free weighing.
Attendant = Callable[[Cell, "Instrument", "Phase | None"], None]


class Host(Protocol):
    """Any thread may call its methods."""

    @property
    def lab(self) -> Lab: ...

    @property
    def operator(self) -> str: ...

    @property
    def station(self) -> Station: ...

    @property
    def attendant(self) -> Attendant | None: ...

    def say(self, words: Text | str, tone: str = "") -> None: ...

    def ring(self) -> None: ...

    def wake(self) -> None: ...

    def guarded(self) -> AbstractContextManager[None]: ...
