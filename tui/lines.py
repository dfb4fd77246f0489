"""Moved to widgets/spans.py."""

from jjg.tui.widgets.spans import *  # noqa: F403
