"""The density of a weight by the six methods of JJG 99-2022 7.3.4.

Densities are in kg/m³. Masses are true masses, in any one unit. Each `u_…` gives a standard uncertainty.
"""

from __future__ import annotations

from collections.abc import Callable
from math import hypot, pi

from jjg.calc.buoyancy import CONVENTIONAL_DENSITY_KG_M3


class Weighings:
    """The quantities of methods 1 to 3, or their standard uncertainties, by the regulation's symbols.

    Method 3 has no standards, and its differences are the indications I_ta and I_tl themselves.
    """

    def __init__(
        self, *, rho_l: float, rho_a: float, rho_al: float, dm_wa: float, dm_wl: float,
        m_ra: float = 0, rho_ra: float = 0, m_rl: float = 0, rho_rl: float = 0,
    ) -> None:  # fmt: skip
        self.rho_l = rho_l  # the liquid
        self.rho_a, self.rho_al = rho_a, rho_al  # the air, at the weighings in air and in the liquid
        self.dm_wa, self.dm_wl = dm_wa, dm_wl  # the weight less its standard, in air and in the liquid
        self.m_ra, self.rho_ra = m_ra, rho_ra  # the standard of the second weighing
        self.m_rl, self.rho_rl = m_rl, rho_rl  # and of the fourth


def weighing_difference(test: float, standard: float, air_kg_m3: float) -> float:
    """Δm_wa or Δm_wl = (I_t − I_r)·(1 − ρa/8000). (20) to (22)."""
    return (test - standard) * (1 - air_kg_m3 / CONVENTIONAL_DENSITY_KG_M3)


def _hydrostatic(x: Weighings, in_air: float, in_liquid: float) -> float:
    return (x.rho_l * in_air - x.rho_a * in_liquid) / (in_air - in_liquid)


def two_standards(x: Weighings) -> float:
    """Method 1: ρ = (ρl·A − ρa·L)/(A − L), A = C_a·m_ra + Δm_wa, L = C_al·m_rl + Δm_wl. (17) to (19)."""
    c_a, c_al = 1 - x.rho_a / x.rho_ra, 1 - x.rho_al / x.rho_rl
    return _hydrostatic(x, c_a * x.m_ra + x.dm_wa, c_al * x.m_rl + x.dm_wl)


def _relative_u_masses(x: Weighings, u: Weighings, u_cap: float, rho_t: float) -> float:
    """The term of c(m_r) in (23) and (32), with (28) and (29)."""
    standards = u.m_ra / x.m_ra + u.m_rl / x.m_rl
    return (rho_t / x.rho_l - 1) * hypot(standards, u.dm_wa / x.m_ra, u.dm_wl / x.m_rl, u_cap / x.m_rl)


def u_two_standards(x: Weighings, u: Weighings, u_cap: float) -> float:
    """(23) to (27). `u_cap` is of the surface tension on the wire."""
    rho_t = two_standards(x)
    c_air = -x.rho_a / rho_t * (1 - rho_t / x.rho_ra) * (1 - rho_t / x.rho_l)
    c_ra = x.rho_a / (x.rho_l * x.rho_ra) * (rho_t - x.rho_l)
    c_rl = x.rho_al / (x.rho_l * x.rho_rl) * (rho_t - x.rho_l)
    return rho_t * hypot(
        c_air * u.rho_a / x.rho_a,
        -c_rl * u.rho_al / x.rho_al,
        u.rho_l / x.rho_l,
        c_ra * u.rho_ra / x.rho_ra,
        c_rl * u.rho_rl / x.rho_rl,
        _relative_u_masses(x, u, u_cap, rho_t),
    )


def two_standards_simplified(x: Weighings) -> float:
    """Method 1 where the buoyancy factors are alike. (31)."""
    return _hydrostatic(x, x.m_ra + x.dm_wa, x.m_rl + x.dm_wl)


def u_two_standards_simplified(x: Weighings, u: Weighings, u_cap: float) -> float:
    """(32) to (36), with u_c outside the bracket of c(m_r): (36) is already the whole error of (31)."""
    rho_t = two_standards_simplified(x)
    excess = rho_t / x.rho_l - 1
    u_c = excess * (x.rho_a / x.rho_ra - x.rho_al / x.rho_rl)
    return rho_t * hypot(
        excess * u.rho_a / rho_t, u.rho_l / x.rho_l, _relative_u_masses(x, u, u_cap, rho_t), u_c
    )


def immersed_standard(x: Weighings) -> float:
    """Method 2. (46) to (48), which with one standard are (37) to (39)."""
    c_a, c_l = 1 - x.rho_a / x.rho_ra, 1 - x.rho_l / x.rho_rl
    return _hydrostatic(x, c_a * x.m_ra + x.dm_wa, c_l * x.m_rl + x.dm_wl)


def _relative_u_one_immersed(x: Weighings, u: Weighings, u_cap: float, rho_t: float) -> float:
    """Of method 2, where one standard serves in air and in the liquid. (40) to (45)."""
    rho_r, m_r = x.rho_ra, x.m_ra
    return hypot(
        (rho_t - rho_r) / (rho_t * x.rho_l) * u.rho_a,
        (rho_r * (1 + x.dm_wa / m_r) - rho_t) / rho_t * u.rho_l / x.rho_l,
        u.rho_ra / rho_r,
        (rho_r - rho_t) / rho_t * u.m_ra / m_r,
        rho_r / rho_t * (x.rho_l - rho_t) / x.rho_l * u.dm_wa / m_r,
        rho_r / x.rho_l * hypot(u.dm_wl, u_cap) / m_r,
    )


def _relative_u_two_immersed(x: Weighings, u: Weighings, u_cap: float, rho_t: float) -> float:
    """Of method 2 with two standards. (49) to (56); (52) is c(ρ_l)."""
    c_air = x.rho_a / rho_t * (1 - x.rho_rl / (x.rho_ra * x.rho_l) * (x.rho_ra - rho_t + x.rho_l))
    c_mass = x.rho_rl / x.rho_l * (x.rho_l - rho_t) / rho_t
    return hypot(
        c_air * u.rho_a / x.rho_a,
        (x.rho_rl - rho_t) / rho_t * u.rho_l / x.rho_l,
        c_mass * x.rho_a / x.rho_ra * u.rho_ra / x.rho_ra,
        rho_t / x.rho_rl * u.rho_rl / x.rho_rl,
        c_mass * hypot(u.m_ra / x.m_ra + u.m_rl / x.m_rl, u.dm_wa / x.m_ra),
        x.rho_rl / x.rho_l * hypot(u.dm_wl, u_cap) / x.m_ra,
    )


def _change(formula: Callable[[Weighings], float], x: Weighings, **steps: float) -> float:
    """How far the result moves when these quantities move together, by a central difference."""
    up, down = (
        formula(Weighings(**{name: value + sign * steps.get(name, 0) for name, value in vars(x).items()}))
        for sign in (1, -1)
    )
    return abs(up - down) / 2


def u_immersed_standard(x: Weighings, u: Weighings, u_cap: float, one_standard: bool) -> float:
    """The printed coefficients suppose a standard as dense as the weight.

    Beyond 5 % from that, this is the larger of their result and the propagation through (46).
    """
    rho_t = immersed_standard(x)
    printed = rho_t * (_relative_u_one_immersed if one_standard else _relative_u_two_immersed)(
        x, u, u_cap, rho_t
    )
    if abs(x.rho_rl - rho_t) <= 0.05 * rho_t:
        return printed
    densities = [("rho_ra", "rho_rl")] if one_standard else [("rho_ra",), ("rho_rl",)]
    together = [("rho_l",), ("rho_a",), ("dm_wa",), ("dm_wl",), ("m_ra", "m_rl"), *densities]
    changes = [_change(immersed_standard, x, **{name: vars(u)[name] for name in names}) for names in together]
    return max(printed, hypot(*changes, _change(immersed_standard, x, dm_wl=u_cap)))


def direct(x: Weighings) -> float:
    """Method 3: ρ = (I_ta·ρl − I_tl·ρa)/(I_ta − I_tl). (57), for a well-adjusted balance."""
    return _hydrostatic(x, x.dm_wa, x.dm_wl)


def u_direct(x: Weighings, u: Weighings, u_cap: float) -> float:
    """Of method 3, from the air, the liquid, both indications and the surface tension. (58) to (62)."""
    rho_t = direct(x)
    excess = rho_t / x.rho_l - 1
    return rho_t * hypot(
        excess * u.rho_a / rho_t,
        u.rho_l / x.rho_l,
        excess * u.dm_wa / x.dm_wa,
        excess * hypot(u.dm_wl, u_cap) / x.dm_wl,
        excess * (x.rho_a - x.rho_al) / CONVENTIONAL_DENSITY_KG_M3,
    )


def u_water(density: float, u_temperature_c: float) -> float:
    """Of water near 20 °C, from its temperature. (30)."""
    return density * 4.1e-3 * u_temperature_c / 20


def at_20c(density: float, temperature_c: float, expansion_per_c: float) -> float:
    """ρ20 = ρ·[1 + γ·(t − 20)], with the cubical expansion γ. (14)."""
    return density * (1 + expansion_per_c * (temperature_c - 20))


def u_at_20c(
    density: float,
    u: float,
    temperature_c: float,
    u_temperature_c: float,
    expansion: float,
    u_expansion: float,
) -> float:
    """The uncertainties of ρ, γ and t, carried through (14). (15)."""
    return hypot(
        u * at_20c(1, temperature_c, expansion),
        u_expansion * density * (temperature_c - 20),
        u_temperature_c * density * expansion,
    )


def acoustic_volume(ratio: float, first: tuple[float, float], second: tuple[float, float]) -> float:
    """Method 4, from two references' (volume, ratio): (63). With the empty chamber as (0, R0), (64)."""
    (volume_1, ratio_1), (volume_2, ratio_2) = first, second
    return (volume_2 - volume_1) * (ratio_1 - ratio) / (ratio_1 - ratio_2) + volume_1


def filled_alloy(alloy: float, filler: float, filler_pct: float) -> float:
    """Method 5: ρ = 100/(x/ρ_X + y/ρ_Y), with the shares x and y in % of the mass. (65)."""
    return 100 / ((100 - filler_pct) / alloy + filler_pct / filler)


def u_filled_alloy(alloy: float, u_alloy: float, filler: float, u_filler: float, filler_pct: float) -> float:
    """The propagation through (65)."""
    parts = hypot((100 - filler_pct) * u_alloy / alloy**2, filler_pct * u_filler / filler**2) / 100
    return filled_alloy(alloy, filler, filler_pct) ** 2 * parts


def knob_volume(d2: float, r2: float) -> float:
    """Method 6: V_A. (66)."""
    return 2 * pi * r2 * (d2**2 / 4 - r2 * d2 + r2**2 + pi * r2 * d2 / 4 - pi * r2**2 / 2 + 2 * r2**2 / 3)


def neck_volume(d3: float, r1: float) -> float:
    """V_B. (67)."""
    return pi * r1 * (d3**2 / 2 + 2 * r1 * d3 - pi * r1 * d3 / 2 - pi * r1**2 + 10 * r1**2 / 3)


def body_volume(d1: float, height: float, r1: float, r2: float, r3: float) -> float:
    """V_C; the height is overall, with the knob. (68)."""
    edges = pi * r3**2 * (2 * d1 - 10 * r3 / 3 - pi * d1 / 2 + pi * r3)
    return pi * d1**2 / 4 * (height - 2 * (r1 + r2)) - edges


def recess_volume(l1: float, l2: float, l3: float) -> float:
    """V_D, a frustum of diameters l1 and l2. (69), with the π that the print lacks."""
    return pi * l3 * (l1**2 + l1 * l2 + l2**2) / 12
