"""The density of moist air and its uncertainty. JJG 99-2022 appendices C and D."""

from __future__ import annotations

from math import exp, hypot, sqrt

CONVENTIONAL_AIR_KG_M3 = 1.2
U_UNMEASURED_AIR_KG_M3 = 0.12 / sqrt(3)  # (C.10)
CIPM_PRESSURE_HPA = (600, 1100)  # D.3
CIPM_TEMPERATURE_C = (15, 27)

_ZERO_C_K = 273.15
_GAS_CONSTANT = 8.314472  # J/(mol K). This and the next are CIPM-2007's; appendix D omits them.
_WATER_KG_MOL = 18.01528e-3


def saturation_pressure_pa(temperature_c: float) -> float:
    """p_sv = exp(A·T² + B·T + C + D/T), with T in K. (D.4), for the range of CIPM-2007."""
    kelvin = temperature_c + _ZERO_C_K
    return exp(1.2378847e-5 * kelvin**2 - 1.9121316e-2 * kelvin + 33.93711047 - 6.3431645e3 / kelvin)


def enhancement_factor(temperature_c: float, pressure_pa: float) -> float:
    """f = α + β·p + γ·t², with p in Pa and t in °C. (D.5), for the range of CIPM-2007."""
    return 1.00062 + 3.14e-8 * pressure_pa + 5.6e-7 * temperature_c**2


def vapour_fraction(temperature_c: float, humidity_pct: float, pressure_pa: float) -> float:
    """The mole fraction of water vapour: x_v = rh·f·p_sv/p. (D.3)."""
    saturated_pa = enhancement_factor(temperature_c, pressure_pa) * saturation_pressure_pa(temperature_c)
    return humidity_pct / 100 * saturated_pa / pressure_pa


def compressibility(temperature_c: float, pressure_pa: float, vapour: float) -> float:
    """Z = 1 − (p/T)·[a0 + a1·t + a2·t² + (b0 + b1·t)·x_v + (c0 + c1·t)·x_v²] + (p/T)²·(d + e·x_v²). (D.6)."""
    t, ratio = temperature_c, pressure_pa / (temperature_c + _ZERO_C_K)
    dry = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
    moist = (5.707e-6 - 2.051e-8 * t) * vapour + (1.9898e-4 - 2.376e-6 * t) * vapour**2
    return 1 - ratio * (dry + moist) + ratio**2 * (1.83e-11 - 0.765e-8 * vapour**2)


def air_density(
    temperature_c: float, humidity_pct: float, pressure_hpa: float, co2_ppm: float = 400
) -> float:
    """In kg/m³, by CIPM-2007: (D.1) and (D.2). Valid from 600 to 1100 hPa and from 15 to 27 °C.

    >>> round(air_density(20, 50, 1013.25), 6)
    1.199314
    """
    pressure_pa = pressure_hpa * 100
    dry_kg_mol = (28.96546 + 12.011 * (co2_ppm * 1e-6 - 0.0004)) * 1e-3
    vapour = vapour_fraction(temperature_c, humidity_pct, pressure_pa)
    z = compressibility(temperature_c, pressure_pa, vapour)
    dry = pressure_pa * dry_kg_mol / (z * _GAS_CONSTANT * (temperature_c + _ZERO_C_K))
    return dry * (1 - vapour * (1 - _WATER_KG_MOL / dry_kg_mol))


def within_cipm_range(temperature_c: float, pressure_hpa: float) -> bool:
    """Whether CIPM-2007 holds here: from 15 to 27 °C and from 600 to 1100 hPa. D.3."""
    return (
        CIPM_TEMPERATURE_C[0] <= temperature_c <= CIPM_TEMPERATURE_C[1]
        and CIPM_PRESSURE_HPA[0] <= pressure_hpa <= CIPM_PRESSURE_HPA[1]
    )


def humidity_from_dew_point(temperature_c: float, dew_point_c: float, pressure_hpa: float = 1013.25) -> float:
    """The relative humidity in %, from the two forms of (D.3). The pressure hardly matters."""
    pressure_pa = pressure_hpa * 100
    return (
        100
        * vapour_fraction(dew_point_c, 100, pressure_pa)
        / vapour_fraction(temperature_c, 100, pressure_pa)
    )


def approximate_air_density(temperature_c: float, humidity_pct: float, pressure_hpa: float) -> float:
    """In kg/m³. (D.7): good to 2e-4 from 900 to 1100 hPa, from 10 to 30 °C and below 80 %."""
    moisture = 0.009 * humidity_pct * exp(0.061 * temperature_c)
    return (0.34848 * pressure_hpa - moisture) / (_ZERO_C_K + temperature_c)


def air_density_at_altitude(altitude_m: float) -> float:
    """The mean density of a site whose air is not measured, in kg/m³. C.3.4, by the barometric formula."""
    return CONVENTIONAL_AIR_KG_M3 * exp(-CONVENTIONAL_AIR_KG_M3 * 9.81 * altitude_m / 101325)


def u_air_density(
    density_kg_m3: float, u_temperature_c: float, u_humidity_pct: float, u_pressure_hpa: float
) -> float:
    """The standard uncertainty of CIPM-2007's result. (C.11), with the coefficients of C.3.6.1."""
    return density_kg_m3 * hypot(
        2.2e-5, 1e-5 * u_pressure_hpa * 100, 4e-3 * u_temperature_c, 9e-3 * u_humidity_pct / 100
    )
