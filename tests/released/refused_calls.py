"""Print each call that a release allowed and today's code would refuse.

It runs in a process of its own, since it stands in for a board's modules to import the drivers.
"""

import inspect
import json
import pkgutil
import sys
import time
from unittest.mock import MagicMock


def calls(arguments):
    """Yield the extremes. A "*" marks an argument with no position, and "=" an optional one."""
    spare = [name for name in arguments if name[0] == "*" and name[-1] == "="]
    for given in (arguments, [name for name in arguments if name[-1] != "="]):
        placed = [name.rstrip("=") for name in given if name[0] != "*"]
        named = [name[1:] for name in given if name[0] == "*" and name not in spare]
        yield placed, named
        yield [], placed + named


def refusals(path, arguments):
    try:
        offered = pkgutil.resolve_name(path)
    except (ImportError, AttributeError):
        yield f"{path} is gone"
        return
    try:
        signature = inspect.signature(offered)
    except (ValueError, TypeError):  # An exception, which takes anything; or a constant.
        return
    for placed, named in calls(arguments):
        try:
            bound = signature.bind(*placed, **{name: name for name in named}).arguments
        except TypeError as error:
            yield f"{path}: {error}"
            continue
        for name in placed:
            if bound.get(name, name) != name:
                yield f"{path}: {name} has moved"


if __name__ == "__main__":
    for module in ("machine", "rp2", "framebuf", "uctypes", "deflate", "pyb", "esp32", "vfs"):
        sys.modules[module] = MagicMock()
    for clock in ("ticks_ms", "ticks_us", "ticks_diff", "ticks_add", "sleep_ms", "sleep_us"):
        setattr(time, clock, MagicMock())
    sys.implementation._machine = "RP2040"
    for path, arguments in json.load(sys.stdin).items():
        for refusal in refusals(path, arguments):
            print(refusal)
