"""The `rimguard` command: files, units, simulator, plots and deployment."""

import sys

if sys.implementation.name == "cpython":  # MicroPython comes here too, on its way to the rig.
    from rimguard_host._moved import MovedModules

    sys.meta_path.append(MovedModules())
