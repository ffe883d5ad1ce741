"""Overspeed protection and rotor formulas, for MicroPython and CPython alike."""

__version__ = "0.2.0"
