"""Stand-ins for a reading that goes wrong. A worker imports them by name."""

import os
import time


def crash(*_):
    os._exit(1)


def hang(*arguments):
    arguments[-1](1, 4)
    time.sleep(60)


def slip(*_):
    raise KeyError("row")


def succeed(*_):
    return "read"
