"""Giving back the heap that imported code takes."""

import sys


def loaded(prefixes: "str | tuple[str, ...]", since: "list[str] | tuple" = ()) -> list[str]:
    """Return their names, but for those of an earlier answer, `since`."""
    return [name for name in sys.modules if name.startswith(prefixes) and name not in since]


def unload(names: list[str]) -> None:
    """Forget these modules. The next collection frees those that nothing else refers to."""
    for name in names:
        del sys.modules[name]
        package, module = name.rsplit(".", 1)
        if hasattr(sys.modules.get(package), module):
            delattr(sys.modules[package], module)
