"""The pieces that several protocols' decoders share."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from jjg.hardware.reading import Channel, Reading, State
from jjg.hardware.units import MASS_G, canonical
from jjg.procedures.core.text import Text

DIGITS = r"(?:\d{1,12}(?:[.,]\d{0,12})?|\.\d{1,12})"
VALUE = rf"(?P<value>[-+]? *{DIGITS})"
# A verified balance sets its last digits apart: 18.32[0], 200.00/5, 1234[.5].
_AUXILIARY = rf"{DIGITS}(?:\[\d{{1,2}}\]|/\d)?|\d{{1,12}}(?:\[[.,]\d{{1,2}}\]|/[.,]\d)"
WEIGHT = rf"(?P<value>[-+]? *(?:{_AUXILIARY}))"
BLANK = r"(?: +|(?<=\]))"  # before the unit; a closing bracket may take its column
UNIT = r"(?P<unit>µg|[A-Za-z%]{1,5})"
NOT_A_MASS = {"pcs", "pc", "%"}
# Balances' units that have no exact size in grams here: they are shown, and never stored.
OTHER_MASSES = {"gr", "ozt", "dwt", "mom", "tl", "tlh", "tls", "tlt", "tlc", "tol", "tola", "msg", "baht"}
PLAUSIBLE_AIR = {"temperature_c": (-60, 100), "humidity_pct": (0, 100), "pressure_hpa": (300, 1200)}

IGNORED = Reading(State.IGNORE)
UNREADABLE = Reading(State.ERROR, garbled=True)
BAD_CHECKSUM = Reading(State.ERROR, garbled=True, note=Text("校验和不符", "wrong checksum"))


def matching(pattern: str, frame: bytes) -> re.Match[str] | None:
    """The whole frame against `pattern`, but for blanks at its ends."""
    return re.fullmatch(pattern, frame.decode("latin-1").strip(" "), re.ASCII)


def number(text: str) -> Decimal:
    """A matched VALUE or WEIGHT with its decimals as sent. Blanks may part the sign from the digits."""
    value = Decimal(re.sub(r"[ \[\]/]", "", text).replace(",", "."))
    return value if value else value.copy_abs()


def weight(value: str, unit: str | None, stable: bool | None, *, gross: bool = False) -> Reading:
    """A balance's reading. `stable` is None where the frame does not say."""
    unit = "g" if unit == "G" else unit or ""
    known = canonical(unit.lower())
    if known in NOT_A_MASS:
        note = Text(
            "天平在计数或显示百分比（{unit}）；请改为称量，单位 g",
            "the balance is counting or shows a percentage ({unit}); set it to weigh in g",
            unit=unit,
        )
        return Reading(State.IGNORE, number(value), unit, marked=stable is not None, note=note)
    if unit and known not in MASS_G and known not in OTHER_MASSES:
        note = Text("不认识的单位或状态 {unit}", "{unit} is no unit or status that is known", unit=unit)
        return replace(UNREADABLE, note=note)
    state = State.UNSTABLE if stable is False else State.STABLE
    return Reading(state, number(value), unit, marked=stable is not None, gross=gross)


def other_value(mark: str) -> Reading:
    """A tare, a total or the like, which `mark` shows not to be the load on the pan."""
    note = Text(
        "标有 {mark} 的数值不是净重或毛重；请更改仪器的输出内容",
        "a value marked {mark} is neither the net nor the gross weight; change what the instrument prints",
        mark=mark.strip(),
    )
    return replace(IGNORED, note=note)


def not_the_tonne(meaning: Text) -> Reading:
    note = Text(
        "这种天平的 t 可能是{meaning}，不是吨；请把单位设为 g 或 kg",
        "on this make t can be the {meaning}, not the tonne; set the unit to g or kg",
        meaning=meaning,
    )
    return Reading(State.ERROR, note=note)


def out_of_range(sign: str | None) -> Reading:
    return Reading(State.UNDERLOAD if sign == "-" else State.OVERLOAD)


def air(channels: Iterable[Channel]) -> Reading:
    """A climate sensor's reading; an error if no room could have such air."""
    found = tuple(channels)
    reading = Reading(State.STABLE, found[0].value, found[0].unit, channels=found, marked=False)
    for name, value in reading.climate().items():
        low, high = PLAUSIBLE_AIR[name]
        if not low <= value <= high:
            note = Text(
                "{name} = {value} 不可信；请检查探头和读数设置",
                "{name} = {value} is not plausible; check the probe and the settings",
                name=name,
                value=f"{value:f}",
            )
            return Reading(State.ERROR, note=note)
    return reading
