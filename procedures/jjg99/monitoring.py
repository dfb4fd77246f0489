"""The room that each class needs: table 9 and 7.2.1.1."""

from jjg.procedures.core.limits import Limit, at_most
from jjg.procedures.core.monitoring import RoomLimits
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99 import tables

_RANGES = {"temperature_c": tables.TEMPERATURE_C, "humidity_pct": tables.HUMIDITY_PCT}
_CHANGES = {"temperature_c": tables.TEMPERATURE_CHANGE_C, "humidity_pct": tables.HUMIDITY_CHANGE_PCT}

ROOM_LIMITS = [
    RoomLimits(
        Text("称量 {name} 等级砝码", "weigh {name}", name=class_),
        "7.2.1",
        {quantity: Limit(*table[class_]) for quantity, table in _RANGES.items() if class_ in table},
        {quantity: at_most(table[class_]) for quantity, table in _CHANGES.items() if class_ in table},
        hours=4,
    )
    for class_ in tables.TEMPERATURE_CHANGE_C
]
