"""The gravity that a gauge's masses are made for. JJG 239-1994 clause 25, JJG 451-86 20.1."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from jjg.calc.gravity import gravity_m_s2, is_on_earth
from jjg.calc.rounding import plain, to_decimal
from jjg.procedures.core.parsing import quoted
from jjg.procedures.core.report import Note, Obstacle, Status
from jjg.procedures.core.text import Text
from jjg.procedures.piston.cities import CITIES, CITY_LABELS, find_city
from jjg.procedures.piston.inputs import Site


class Gravity(NamedTuple):
    m_s2: Decimal
    source: Text

    @property
    def words(self) -> Text:
        return Text(
            "g = {g} m/s²（{source}）", "g = {g} m/s² ({source})", g=plain(self.m_s2, 7), source=self.source
        )


def gravity_at(site: Site, unit: str) -> Gravity | Obstacle:
    """The first of: the figure for tank gauges, a measured g, a listed city, latitude with altitude."""
    if conventional := site.conventional_gravity_m_s2(unit):
        return Gravity(conventional, Text("检定储罐称量仪的规定值", "as laid down for tank gauges"))
    if site.gravity_m_s2 is not None:
        if site.gravity_m_s2 <= 0:
            advice = Text("重力加速度须大于零；请改正。", "Gravity must be above zero; correct it.")
            return Obstacle(Status.REPEAT, advice, ("site", "gravity_m_s2"))
        return Gravity(site.gravity_m_s2, Text("实测值", "measured"))
    if city := find_city(site.city or ""):
        source = Text("{city}，JJG 239 附录 3", "{city}, JJG 239 appendix 3", city=CITY_LABELS[city])
        return Gravity(CITIES[city][1], source)
    return _by_latitude(site)


def _by_latitude(site: Site) -> Gravity | Obstacle:
    latitude, altitude = site.latitude_deg, site.altitude_m
    if latitude is None or altitude is None:
        advice = Text(
            "请填写使用地点：表列城市、纬度和海拔，或实测的重力加速度。",
            "Give the place of use: a listed city, latitude and altitude, or the measured gravity.",
        )
        begun = site.city or altitude is not None
        lacking = "altitude_m" if latitude is not None else "latitude_deg" if begun else "city"
        return Obstacle(Status.MISSING, advice, ("site", lacking))
    if not is_on_earth(latitude, altitude):
        advice = Text(
            "地面上没有这样的纬度或海拔；请改正。", "No place has this latitude or altitude; correct it."
        )
        return Obstacle(
            Status.REPEAT, advice, ("site", "altitude_m" if -90 <= latitude <= 90 else "latitude_deg")
        )
    source = Text(
        "由纬度 {latitude}°、海拔 {altitude} m 算得",
        "from latitude {latitude}° and altitude {altitude} m",
        latitude=plain(latitude),
        altitude=plain(altitude),
    )
    return Gravity(to_decimal(gravity_m_s2(float(latitude), float(altitude))), source)


def doubt_city(city: str) -> Text | None:
    if find_city(city):
        return None
    return Text(
        "JJG 239 附录 3 中没有 {city}；请填纬度和海拔，或实测的重力加速度",
        "{city} is not in JJG 239 appendix 3; give latitude and altitude, or the measured gravity",
        city=quoted(city),
    )


def site_notes(site: Site, unit: str) -> list[Note]:
    doubt = doubt_city(site.city) if site.city else None
    return (
        [Note("city", doubt, ("site", "city"))]
        if doubt and isinstance(gravity_at(site, unit), Obstacle)
        else []
    )
