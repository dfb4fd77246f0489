"""Air buoyancy, and true and conventional mass. JJG 99-2022 3.1.1, 7.3.5.1 d) and C.3.

A volume in cm³ times a density in kg/m³ is a mass in mg.
"""

from __future__ import annotations

from jjg.calc.air import CONVENTIONAL_AIR_KG_M3

CONVENTIONAL_DENSITY_KG_M3 = 8000


def _conventional_per_true(density_kg_m3: float) -> float:
    air = CONVENTIONAL_AIR_KG_M3
    return (1 - air / density_kg_m3) / (1 - air / CONVENTIONAL_DENSITY_KG_M3)


def conventional_mass(true: float, density_kg_m3: float) -> float:
    """m_c = m·(1 − 1.2/ρ)/0.99985, in the unit of the true mass. (1)."""
    return true * _conventional_per_true(density_kg_m3)


def true_mass(conventional: float, density_kg_m3: float) -> float:
    """m = m_c·0.99985/(1 − 1.2/ρ), in the unit of the conventional mass. (2)."""
    return conventional / _conventional_per_true(density_kg_m3)


def buoyancy_correction_mg(excess_volume_cm3: float, air_kg_m3: float) -> float:
    """(V_B − V_A)·(ρa − 1.2): what (72) adds to the indicated difference."""
    return excess_volume_cm3 * (air_kg_m3 - CONVENTIONAL_AIR_KG_M3)


def buoyancy_variances_mg2(
    excess_volume_cm3: float,
    u_test_cm3: float,
    u_standard_cm3: float,
    air_kg_m3: float,
    u_air_kg_m3: float,
    earlier_air_kg_m3: float,
) -> tuple[float, float, float]:
    """The three terms of (C.8) in volumes: of the air, the tested weight and the standard.

    The last is negative where the standard's volume is already in its certificate's uncertainty, so
    their sum u_b² is signed. `earlier_air_kg_m3` is the air at the standard's own calibration.
    """
    excess_air = air_kg_m3 - CONVENTIONAL_AIR_KG_M3
    return (
        (excess_volume_cm3 * u_air_kg_m3) ** 2,
        (excess_air * u_test_cm3) ** 2,
        -excess_air * (excess_air + 2 * (earlier_air_kg_m3 - air_kg_m3)) * u_standard_cm3**2,
    )
