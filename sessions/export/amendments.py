"""The old place of `issue.amendments`."""

from jjg.sessions.issue.amendments import amendments as amendments
