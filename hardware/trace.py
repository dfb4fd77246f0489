"""One quantity over any length of time, in constant memory: its statistics and its curve."""

from __future__ import annotations

from decimal import Decimal
from math import sqrt
from typing import NamedTuple

MOST_POINTS = 256
LEAST_FOR_DRIFT_S = 10.0


class Statistics(NamedTuple):
    values: int
    least: Decimal
    greatest: Decimal
    mean: Decimal
    s: float | None
    drift_per_h: float | None  # the slope of the straight line that fits best
    span_s: float


class Trace:
    """Sums are taken about the first value, so that 1000.000 012 g loses no digit."""

    def __init__(self, unit: str, value: Decimal, at: float) -> None:
        self.unit = unit
        self.places = 0
        self._origin = self._least = self._greatest = value
        self._began_at = at
        self._count = 0
        self._mean_t = self._mean_y = self._tt = self._ty = self._yy = self._span_s = 0.0
        self._points: list[tuple[float, float]] = []
        self.add(value, at)

    def add(self, value: Decimal, at: float) -> None:
        t, y = at - self._began_at, float(value - self._origin)
        self._count += 1
        dt, dy = t - self._mean_t, y - self._mean_y
        self._mean_t += dt / self._count
        self._mean_y += dy / self._count
        self._tt += dt * (t - self._mean_t)
        self._ty += dt * (y - self._mean_y)
        self._yy += dy * (y - self._mean_y)
        self._least, self._greatest = min(self._least, value), max(self._greatest, value)
        self.last, self._span_s = value, t
        self.places = max(self.places, -int(value.as_tuple().exponent))
        self._points.append((t, float(value)))
        if len(self._points) > MOST_POINTS:
            self._thin()

    def _thin(self) -> None:
        """Keep the ends, and the lowest and the highest point of each stretch, so that no peak is lost."""
        stretch_s = self._span_s / (MOST_POINTS // 4) or 1.0
        stretches: dict[float, list[tuple[float, float]]] = {}
        for point in self._points:
            stretches.setdefault(point[0] // stretch_s, []).append(point)
        peaks = {
            pick(points, key=lambda point: point[1]) for points in stretches.values() for pick in (min, max)
        }
        self._points = sorted(peaks | {self._points[0], self._points[-1]})

    @property
    def points(self) -> list[tuple[float, float]]:
        """Seconds since the first value, and the value."""
        return self._points.copy()

    @property
    def statistics(self) -> Statistics:
        has_drift = self._span_s >= LEAST_FOR_DRIFT_S and self._tt > 0
        return Statistics(
            self._count,
            self._least,
            self._greatest,
            self._origin + Decimal(self._mean_y),
            sqrt(max(self._yy, 0) / (self._count - 1)) if self._count > 1 else None,
            3600 * self._ty / self._tt if has_drift else None,
            self._span_s,
        )
