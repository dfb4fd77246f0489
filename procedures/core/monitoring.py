"""What a regulation asks of the room, for the monitor to hold live values against."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from jjg.procedures.core.limits import Limit
from jjg.procedures.core.text import Text


class RoomLimits(NamedTuple):
    """The limits for one class or grade, by quantity: `temperature_c` or `humidity_pct`."""

    work: Text  # follows "fit to", as in "weigh E2"
    clause: str
    ranges: Mapping[str, Limit]
    changes: Mapping[str, Limit]  # between any two readings up to `hours` apart
    hours: int = 0  # how far back the readings count
