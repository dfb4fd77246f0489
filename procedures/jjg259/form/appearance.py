"""What to look at for each tick of the appearance: JJG 259-2005 6.1 to 6.3, in short."""

from __future__ import annotations

from jjg.procedures.core.text import Text, joined
from jjg.procedures.jjg259.inputs import Session

_BODY = (
    Text("外壁平整，内壁抛光", "smooth outside, polished inside"),
    Text("支脚有金属调平螺栓", "metal levelling screws"),
    Text("上下锥角不大于 120°", "cones of 120° at most"),
    Text("两向水准器（三管式除外）", "two spirit levels (or three tubes)"),
    Text("量油的有导液管", "a fill pipe if used for oil"),
    Text("铭牌齐全", "a complete plate"),
)
_BODY_BY_GRADE = {
    1: (
        Text("手摸无凹凸", "no dent to the touch"),
        Text("三通阀标有注入、关闭、排出", "three-way valve marked fill, shut, drain"),
    ),
    3: (Text("碳素钢有镀层", "carbon steel is plated"),),
}
_NECK = (
    Text("标称刻度在颈的中部", "nominal mark near the middle"),
    Text("液位管无色透明，内径 8 至 16 mm，上通溢流罩", "clear tube of 8 to 16 mm bore, open to the hood"),
    Text("标尺零点在下，刻线清晰，宽不过 0.25 mm", "zero at the bottom; sharp lines, 0.25 mm at most"),
    Text("标尺、游标镀铬或为不锈钢", "scale and vernier chromed or stainless"),
    Text("游标环牢固、居中", "vernier ring firm and centred"),
)
_VEHICLE = (
    Text("与车体软连接且牢固", "firm, flexible mounting"),
    Text("车轮可支离地面", "wheels can be lifted clear"),
    Text("三管式或可整车调平", "three tubes, or the vehicle levels"),
    Text("跨接并接地", "bonded and earthed"),
    Text("排气管防火，消音器有盖板", "exhaust shielded against fire"),
    Text("泵和电机防爆", "explosion-proof pump and motor"),
)


def points(session: Session, tick: str) -> Text:
    body = (*_BODY, *_BODY_BY_GRADE.get(session.instrument.grade or 0, ()))
    return joined({"body": body, "neck": _NECK, "vehicle": _VEHICLE}[tick], "；", "; ")
