"""Susceptibility and polarisation of a cylindrical weight. JJG 99-2022 7.3.3. Units are SI."""

from __future__ import annotations

from math import hypot, pi

MU_0 = 4e-7 * pi
FIELD_FACTOR_CLASS_M = 5.4  # f(B_E)/B_E, (12)


def magnet_field_a_m(moment_am2: float, z0_m: float) -> float:
    """H = m_d/(2π·Z0³), at the weight's base. 7.3.3.2 c) 3)."""
    return moment_am2 / (2 * pi * z0_m**3)


def force_n(indication_kg: float, gravity_m_s2: float) -> float:
    """F1 or F2 = −Δm·g, as attraction lowers the indication. 7.3.3.2 c) 5)."""
    return -indication_kg * gravity_m_s2


def greatest_force_n(moment_am2: float, z0_m: float) -> float:
    """F_max = 3·μ0·m_d²/(64π·Z0⁴). Under (7)."""
    return 3 * MU_0 / (64 * pi) * moment_am2**2 / z0_m**4


def shape_factor_a(z0_m: float, radius_m: float, height_m: float) -> float:
    """I_a = 1 − g(Z0) − (Z0/Z1)⁴·[1 − g(Z1)], with g = (1 + q/3)/(1 + q)³ and q = (R/Z)². (9)."""
    z1_m = z0_m + height_m
    q0, q1 = (radius_m / z0_m) ** 2, (radius_m / z1_m) ** 2
    far = (z0_m / z1_m) ** 4
    return 1 - far - (1 + q0 / 3) / (1 + q0) ** 3 + far * (1 + q1 / 3) / (1 + q1) ** 3


def shape_factor_b(z0_m: float, radius_m: float, height_m: float) -> float:
    """I_b. (10), as the integral of the dipole's force gives it: both printed denominators are wrong."""
    z1_m = z0_m + height_m
    q0, q1 = (radius_m / z0_m) ** 2, (radius_m / z1_m) ** 2
    return float(2 * pi * (q0 / (1 + q0) ** 1.5 - q0 * (z0_m / z1_m) ** 3 / (1 + q1) ** 1.5))


def susceptibility(force_a_n: float, factor_a: float, greatest_n: float) -> float:
    """χ = F_a/(I_a·F_max − 0.4·F_a), with F_a = (F1 + F2)/2. (7), for χ < 1."""
    return force_a_n / (factor_a * greatest_n - 0.4 * force_a_n)


def field_factor(chi: float) -> float:
    """χ/(1 + 0.23·χ): the part of the ambient field that a weight takes on. (8) and (13)."""
    return chi / (1 + 0.23 * chi)


def susceptometer_polarisation_t(
    force_b_n: float, factor_b: float, moment_am2: float, z0_m: float, chi: float, ambient_t: float
) -> float:
    """μ0·M = 4π·Z0·F_b/(m_d·I_b) − χ·B_EZ/(1 + 0.23·χ), with F_b = (F1 − F2)/2. (8)."""
    return force_b_n / (moment_am2 / z0_m / (4 * pi) * factor_b) - field_factor(chi) * ambient_t


def magnetometer_polarisation(
    field: float, induced: float, distance: float, radius: float, height: float
) -> float:
    """μ0·M in the unit of the net field B and of `induced`, f(B_E). Lengths share any unit. (11)."""
    far = distance + height
    return 2 * field / (far / hypot(radius, far) - distance / hypot(radius, distance)) - induced
