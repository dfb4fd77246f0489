"""Quick answers from JJG 99-2022."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from jjg.calc import air, buoyancy
from jjg.calc.rounding import plain
from jjg.procedures.core.errors import JjgError
from jjg.procedures.core.parsing import read_mass, spell_mass
from jjg.procedures.core.text import Text
from jjg.procedures.jjg99 import tables
from jjg.tui.cli.questions.asking import FORMULA_RANGE, USUAL_RANGE, Reply, between, is_numeric, one_of

_SUBSCRIPTS = str.maketrans("₁₂₃", "123")


def mpe(reply: Reply, nominal: str, class_: str) -> None:
    nominal_mg, name = read_mass(nominal), one_of(class_.translate(_SUBSCRIPTS), tables.CLASSES)
    mpe_mg = tables.mpe_mg(nominal_mg, name)
    if mpe_mg is None:
        having = [other for other in tables.CLASSES if tables.mpe_mg(nominal_mg, other)]
        message = Text(
            "表 1 中没有 {nominal} 的 {name} 等级砝码，也不能累计得到；有此标称值的等级：{having}",
            "table 1 has no {nominal} in class {name}, nor pieces that make it; classes that do: {having}",
            nominal=spell_mass(nominal_mg),
            name=name,
            having=", ".join(having) or Text("无", "none"),
        )
        raise JjgError(message)
    pieces = tables.pieces(nominal_mg, name)
    label = Text(
        "{nominal} {name} 的最大允许误差",
        "MPE of {nominal} {name}",
        nominal=spell_mass(nominal_mg),
        name=name,
    )
    if pieces == [(1, int(nominal_mg))]:
        clause = Text("JJG 99-2022 表 1", "JJG 99-2022 table 1")
    else:
        spelt = [(count, spell_mass(Decimal(piece_mg))) for count, piece_mg in pieces]
        parts = [f"{count} × {mass}" if count > 1 else mass for count, mass in spelt]
        label = Text("{label}（{sum}）", "{label} ({sum})", label=label, sum=" + ".join(parts))
        clause = Text("JJG 99-2022 5.1.1.2", "JJG 99-2022 5.1.1.2")
    reply.answer("mpe_mg", label, mpe_mg, "mg", clause)
    most = Text("扩展不确定度上限（MPE/3）", "Largest expanded uncertainty (MPE/3)")
    third = Fraction(mpe_mg) / 3
    reply.answer("uncertainty_limit_mg", most, third, "mg", "JJG 99-2022 5.2", max(0, 3 - mpe_mg.adjusted()))


def air_density(reply: Reply, temperature: str, humidity: str, pressure: str, co2: str = "400") -> None:
    temperature_c = between(temperature, "°C", -50, 60)
    humidity_pct = between(humidity, "%", 0, 100)
    pressure_hpa = between(pressure, "hPa", 250, 2000)
    co2_ppm = between(co2, "ppm", 0, 50_000)
    density = air.air_density(float(temperature_c), float(humidity_pct), float(pressure_hpa), float(co2_ppm))
    label = Text("空气密度", "Air density")
    reply.answer("air_density_kg_m3", label, density, "kg/m³", "JJG 99-2022 (D.1), CIPM-2007", 6)
    reply.expect(temperature_c, "°C", air.CIPM_TEMPERATURE_C, FORMULA_RANGE)
    reply.expect(pressure_hpa, "hPa", air.CIPM_PRESSURE_HPA, FORMULA_RANGE)
    if 0 < humidity_pct <= 1:
        reply.warnings.append(
            Text(
                "湿度按 {rh} % 计算；50 % 应写 50",
                "the humidity is taken as {rh} %; write 50 for 50 %",
                rh=plain(humidity_pct),
            )
        )


def _convert(
    reply: Reply,
    mass: str,
    density: str,
    formula: Callable[[float, float], float],
    quantity: str,
    label: Text,
    clause: str,
) -> None:
    mass_mg = read_mass(mass)
    if is_numeric(density) and density.lower() not in tables.ALLOYS_KG_M3:
        density_kg_m3 = between(density, "kg/m³", 100, 25_000)
        reply.expect(density_kg_m3, "kg/m³", (1500, 22_000), USUAL_RANGE)
    else:
        density_kg_m3 = Decimal(tables.ALLOYS_KG_M3[one_of(density, tables.ALLOYS_KG_M3)][0])
    converted_mg = formula(float(mass_mg), float(density_kg_m3))
    places = max(0, 9 - mass_mg.adjusted())  # ten digits: E1 needs eight
    at = Text("{label}（密度 {rho} kg/m³）", "{label} at {rho} kg/m³", label=label, rho=plain(density_kg_m3))
    reply.answer(quantity, at, converted_mg / 1000, "g", clause, places + 3)
    difference = Text("与所给质量之差", "Difference from the given mass")
    reply.answer("difference_mg", difference, converted_mg - float(mass_mg), "mg", clause, places)


def true_mass(reply: Reply, mass: str, density: str) -> None:
    label = Text("真空中质量", "True mass")
    _convert(reply, mass, density, buoyancy.true_mass, "true_mass_g", label, "JJG 99-2022 (2)")


def conventional_mass(reply: Reply, mass: str, density: str) -> None:
    label = Text("约定质量", "Conventional mass")
    _convert(
        reply, mass, density, buoyancy.conventional_mass, "conventional_mass_g", label, "JJG 99-2022 (1)"
    )
