"""Working out again only what an edit has touched.

The loader hands back the same objects for the tables that have not changed, so a pure function of
the same objects need not run twice.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

_Given = ParamSpec("_Given")
_Result = TypeVar("_Result")
_Calls = dict[tuple[Any, ...], tuple[Any, Any]]  # the arguments are kept, so that their ids stay theirs
_BY_VALUE = (int, str)


class Recall:
    """One pass over a session. It reads the pass before and never changes it, so threads may overlap."""

    def __init__(self, before: _Calls | None = None) -> None:
        self._before = before or {}
        self.calls: _Calls = {}

    def __call__(
        self, pure: Callable[_Given, _Result], *given: _Given.args, **named: _Given.kwargs
    ) -> _Result:
        key = (pure, *[x if type(x) in _BY_VALUE else id(x) for x in (*given, *named.values())])
        call = self.calls[key] = self._before.get(key) or ((given, named), pure(*given, **named))
        result: _Result = call[1]
        return result


class Cache:
    """Holds the last pass and no more."""

    def __init__(self) -> None:
        self._last: _Calls = {}

    def begin(self) -> Recall:
        return Recall(self._last)

    def keep(self, finished: Recall) -> None:
        self._last = finished.calls
