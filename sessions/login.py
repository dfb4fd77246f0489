"""The account under which the program runs. Every command asks, so this imports next to nothing."""

import os


def login() -> str:
    names = (os.environ.get(name) for name in ("LOGNAME", "USER", "USERNAME"))
    if name := next(filter(None, names), None):
        return name
    import getpass

    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
