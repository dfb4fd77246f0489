"""The room that each grade needs: 15.1 and 15.2."""

from jjg.procedures.core.limits import at_most, within
from jjg.procedures.core.monitoring import RoomLimits
from jjg.procedures.core.text import Text
from jjg.procedures.jjg239 import tables
from jjg.procedures.piston.tables import HUMIDITY_PCT, TEMPERATURE_C

ROOM_LIMITS = [
    RoomLimits(
        Text(
            "检定{name}等活塞式压力真空计",
            "verify a grade {grade} gauge",
            name="一二三"[grade - 1],
            grade=grade,
        ),
        "15",
        {"temperature_c": within(within_c, TEMPERATURE_C), "humidity_pct": at_most(HUMIDITY_PCT)},
        {},
    )
    for grade, within_c in tables.TEMPERATURE_WITHIN_C.items()
]
