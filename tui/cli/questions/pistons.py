"""Quick answers from JJG 239-1994 and JJG 451-86."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from jjg.calc import piston
from jjg.calc.gravity import gravity_m_s2
from jjg.calc.piston import KGF_CM2, KPA, MPA
from jjg.calc.rounding import plain
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.text import Text
from jjg.procedures.jjg451.tables import TANK_GAUGE_GRAVITY_M_S2, UNCORRECTED_C
from jjg.procedures.piston.cities import CITIES, CITY_LABELS, find_city
from jjg.procedures.piston.tables import AREA_CM2
from jjg.tui.cli.questions.asking import (
    USUAL_RANGE,
    Reply,
    between,
    is_numeric,
    one_of,
    positive,
    pressure_of,
)

_GRAVITY = Text("重力加速度", "Gravity")
_APPENDIX_3 = Text("JJG 239-1994 附录 3", "JJG 239-1994 appendix 3")
_APPENDIX_4 = Text("JJG 451-86 附录 4", "JJG 451-86 appendix 4")
_SUFFIXES = {"Pa": "pa", KPA: "kpa", MPA: "mpa", KGF_CM2: "kgf_cm2"}


def _city_gravity(reply: Reply, name: str) -> Decimal:
    city = find_city(name)
    if city is None:
        message = Text(
            "JJG 239 附录 3 中没有 {found}；其他地点请用 jjg calc gravity 纬度 海拔",
            "{found} is not in JJG 239 appendix 3; use jjg calc gravity LATITUDE ALTITUDE",
            found=quoted(name),
        )
        raise JjgError(message)
    label = Text("{city} 的重力加速度", "Gravity in {city}", city=CITY_LABELS[city])
    reply.answer("gravity_m_s2", label, CITIES[city][1], "m/s²", _APPENDIX_3)
    return CITIES[city][1]


def gravity(reply: Reply, place: str, altitude: str | None = None) -> None:
    if not is_numeric(place):
        _city_gravity(reply, f"{place} {altitude}" if altitude else place)
        return
    latitude_deg = between(place, "°", -90, 90)
    if altitude is None:
        raise JjgError(Text("请在纬度后写上海拔（m）", "give the altitude in m after the latitude"))
    altitude_m = between(altitude, "m", -100_000, 100_000)
    computed = gravity_m_s2(float(latitude_deg), float(altitude_m))
    reply.answer("gravity_m_s2", _GRAVITY, computed, "m/s²", _APPENDIX_3, 5)
    reply.expect(altitude_m, "m", (-500, 6000), USUAL_RANGE)


def _gravity_for(reply: Reply, place: str, unit: str) -> Decimal:
    if place.lower() == "tank-gauge":
        laid_down = TANK_GAUGE_GRAVITY_M_S2[KGF_CM2 if unit == KGF_CM2 else KPA]
        reply.answer(
            "gravity_m_s2", _GRAVITY, laid_down, "m/s²", _APPENDIX_4 if unit == KGF_CM2 else "JJG 451-86 20.1"
        )
        return laid_down
    if not is_numeric(place):
        return _city_gravity(reply, place)
    measured = between(place, "m/s²", 9, 11)
    if measured != TANK_GAUGE_GRAVITY_M_S2[KPA]:
        reply.expect(measured, "m/s²", (9.76, 9.84), USUAL_RANGE)
    return measured


def piston_mass(reply: Reply, pressure: str, area: str, place: str, material: str = "steel") -> None:
    (value, unit), area_cm2 = pressure_of(pressure), positive(area, "cm²")
    made_of = one_of(material, piston.DENSITY_KG_M3)
    pressure_pa = piston.convert_pressure(value, unit, "Pa")
    density = piston.DENSITY_KG_M3[made_of]
    required = piston.required_mass_kg(pressure_pa, area_cm2, _gravity_for(reply, place, unit), density)
    clause: Text | str = (
        _APPENDIX_4 if unit == KGF_CM2 else "JJG 239-1994 (5)" if unit == MPA else "JJG 451-86 (4)"
    )
    label = Text("砝码应有的质量（密度 {rho} kg/m³）", "Required mass at {rho} kg/m³", rho=density)
    reply.answer("required_kg", label, required, "kg", clause, 7)
    reply.expect(area_cm2, "cm²", AREA_CM2, Text("表 5 的允许范围", "table 5's range"))
    ranges = Text("两规程的测量范围", "the regulations' range")
    reply.expect(Decimal(plain(pressure_pa / 1000)), KPA, (-100, 250), ranges)


def piston_temperature(
    reply: Reply,
    pressure: str,
    temperature: str,
    of_piston: str | None = None,
    of_cylinder: str | None = None,
) -> None:
    (value, unit), temperature_c = pressure_of(pressure), between(temperature, "°C", -60, 100)
    piston_per_c = between(of_piston, "/°C", 0, 0.0001) if of_piston else piston.STEEL_EXPANSION_PER_C
    cylinder_per_c = between(of_cylinder, "/°C", 0, 0.0001) if of_cylinder else piston_per_c
    correction = piston.temperature_correction(value, temperature_c, piston_per_c, cylinder_per_c)
    clause, suffix = (
        Text("JJG 451-86 附录 2 使用须知 5", "JJG 451-86 appendix 2, direction 5"),
        _SUFFIXES[unit],
    )
    reply.answer(f"correction_{suffix}", Text("温度修正值", "Correction"), correction, unit, clause)
    corrected = Fraction(value) + correction
    reply.answer(f"pressure_{suffix}", Text("修正后的压力", "Corrected pressure"), corrected, unit, clause)
    if UNCORRECTED_C[0] <= temperature_c <= UNCORRECTED_C[1]:
        reply.warnings.append(
            Text("在 20 ± 5 °C 内，规程不要求修正", "within 20 ± 5 °C the regulation asks for no correction")
        )
    reply.expect(temperature_c, "°C", (-20, 50), USUAL_RANGE)


def pressure(reply: Reply, written: str) -> None:
    value, unit = pressure_of(written)
    clause = Text("JJG 451-86 附录 3", "JJG 451-86 appendix 3")
    for to, suffix in _SUFFIXES.items():
        reply.answer(
            f"pressure_{suffix}",
            Text("压力", "Pressure"),
            piston.convert_pressure(value, unit, to),
            to,
            clause,
        )
