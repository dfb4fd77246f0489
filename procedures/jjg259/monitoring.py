"""The room that each grade needs: 7.2.2.1."""

from jjg.procedures.core.limits import within
from jjg.procedures.core.monitoring import RoomLimits
from jjg.procedures.core.text import Text
from jjg.procedures.jjg259 import tables

ROOM_LIMITS = [
    RoomLimits(
        Text("检定{name}等金属量器", "verify a grade {grade} tank", name="一二三"[grade - 1], grade=grade),
        "7.2.2.1",
        {"temperature_c": within(within_c, 20)},
        {},
    )
    for grade, within_c in tables.ROOM_WITHIN_C.items()
]
