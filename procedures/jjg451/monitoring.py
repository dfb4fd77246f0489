"""The room that the work needs: clause 10."""

from jjg.procedures.core.limits import at_most, within
from jjg.procedures.core.monitoring import RoomLimits
from jjg.procedures.core.text import Text
from jjg.procedures.jjg451.tables import TEMPERATURE_WITHIN_C
from jjg.procedures.piston.tables import HUMIDITY_PCT, TEMPERATURE_C

ROOM_LIMITS = [
    RoomLimits(
        Text("检定储罐液体称量仪标准器", "verify a tank gauge's standard"),
        "10",
        {"temperature_c": within(TEMPERATURE_WITHIN_C, TEMPERATURE_C), "humidity_pct": at_most(HUMIDITY_PCT)},
        {},
    )
]
