"""The units in which each kind of quantity is shown. Labels are ASCII, for the board's font."""

from math import pi

from rimguard.formulas import GRAVITY_M_S2

RPM = pi / 30
DEGREE = pi / 180
_INCH = 0.0254
_FOOT = 0.3048
_POUND = 0.45359237
_LBF = _POUND * GRAVITY_M_S2
_PSI = _LBF / _INCH**2

# The SI unit; a metric label and its size in SI; then the imperial pair, where that differs.
UNITS: "dict[str, tuple]" = {
    "number": ("", "", 1),
    "count": ("", "", 1),
    "share": ("", "%", 0.01),
    "angle": ("rad", "deg", DEGREE),
    "speed": ("rad/s", "rpm", RPM),
    "acceleration": ("rad/s2", "rpm/s", RPM),
    "frequency": ("Hz", "Hz", 1),
    "time": ("s", "s", 1),
    "life": ("s", "h", 3600),
    "viscosity": ("Pa s", "cP", 1e-3),
    "temperature": ("K", "K", 1, "degR", 5 / 9),
    "length": ("m", "mm", 1e-3, "in", _INCH),
    "distance": ("m", "m", 1, "ft", _FOOT),
    "area": ("m2", "cm2", 1e-4, "in2", _INCH**2),
    "volume": ("m3", "L", 1e-3, "ft3", _FOOT**3),
    "modulus": ("m3", "cm3", 1e-6, "in3", _INCH**3),
    "moment": ("m4", "cm4", 1e-8, "in4", _INCH**4),
    "velocity": ("m/s", "m/s", 1, "ft/min", _FOOT / 60),
    "flow": ("m3/s", "m3/h", 1 / 3600, "gpm", 231 * _INCH**3 / 60),
    "air flow": ("m3/s", "m3/h", 1 / 3600, "ft3/min", _FOOT**3 / 60),
    "mass": ("kg", "kg", 1, "lb", _POUND),
    "unbalance": ("kg m", "g mm", 1e-6, "oz in", _POUND / 16 * _INCH),
    "inertia": ("kg m2", "kg m2", 1, "lb ft2", _POUND * _FOOT**2),
    "force": ("N", "N", 1, "lbf", _LBF),
    "rate": ("N/m", "N/mm", 1e3, "lbf/in", _LBF / _INCH),
    "damping": ("N s/m", "N s/mm", 1e3, "lb s/in", _LBF / _INCH),
    "twist rate": ("N m/rad", "Nm/rad", 1),
    "torque": ("N m", "N m", 1, "lbf ft", _LBF * _FOOT),
    "energy": ("J", "J", 1, "ft lbf", _LBF * _FOOT),
    "power": ("W", "kW", 1e3, "hp", 550 * _LBF * _FOOT),
    "pressure": ("Pa", "bar", 1e5, "psi", _PSI),
    "stress": ("Pa", "MPa", 1e6, "psi", _PSI),
}


def unit(kind: str, imperial: bool = False) -> "tuple[str, float]":
    """Return a label and its size: an SI value is shown divided by that size.

    >>> unit("length", imperial=True)
    ('in', 0.0254)
    """
    return UNITS[kind][-2:] if imperial else UNITS[kind][1:3]
