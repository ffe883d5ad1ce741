"""The units in which each kind of quantity is shown. Labels are ASCII, for the board's font."""

from rimguard.formulas.units import DEGREE, FOOT, HP, INCH, LBF, POUND, PSI, RPM

_BTU = 1055.056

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
    "temperature difference": ("K", "K", 1, "degR", 5 / 9),
    "length": ("m", "mm", 1e-3, "in", INCH),
    "distance": ("m", "m", 1, "ft", FOOT),
    "area": ("m2", "cm2", 1e-4, "in2", INCH**2),
    "volume": ("m3", "L", 1e-3, "ft3", FOOT**3),
    "moment": ("m4", "cm4", 1e-8, "in4", INCH**4),
    "velocity": ("m/s", "m/s", 1, "ft/min", FOOT / 60),
    "flow": ("m3/s", "m3/h", 1 / 3600, "gpm", 231 * INCH**3 / 60),
    "air flow": ("m3/s", "m3/h", 1 / 3600, "ft3/min", FOOT**3 / 60),
    "mass": ("kg", "kg", 1, "lb", POUND),
    "unbalance": ("kg m", "g mm", 1e-6, "oz in", POUND / 16 * INCH),
    "inertia": ("kg m2", "kg m2", 1, "lb ft2", POUND * FOOT**2),
    "force": ("N", "N", 1, "lbf", LBF),
    "rate": ("N/m", "N/mm", 1e3, "lbf/in", LBF / INCH),
    "damping": ("N s/m", "N s/mm", 1e3, "lb s/in", LBF / INCH),
    "twist rate": ("N m/rad", "Nm/rad", 1),
    "torque": ("N m", "N m", 1, "lbf ft", LBF * FOOT),
    "energy": ("J", "J", 1, "ft lbf", LBF * FOOT),
    "power": ("W", "kW", 1e3, "hp", HP),
    "surface": ("m2", "m2", 1, "ft2", FOOT**2),
    "density": ("kg/m3", "kg/m3", 1, "lb/ft3", POUND / FOOT**3),
    "specific volume": ("m3/kg", "m3/kg", 1, "ft3/lb", FOOT**3 / POUND),
    "mass flow": ("kg/s", "kg/h", 1 / 3600, "lb/h", POUND / 3600),
    "enthalpy": ("J/kg", "kJ/kg", 1e3, "Btu/lb", _BTU / POUND),
    "steam rate": ("kg/J", "kg/kWh", 1 / 3.6e6, "lb/kWh", POUND / 3.6e6),
    "heat capacity": ("J/kg/K", "J/kg/K", 1),
    "conductance": ("W/m2/K", "W/m2/K", 1),
    "pressure": ("Pa", "bar", 1e5, "psi", PSI),
    "pressure difference": ("Pa", "bar", 1e5, "psi", PSI),
    "stress": ("Pa", "MPa", 1e6, "psi", PSI),
}


def unit(kind: str, imperial: bool = False) -> "tuple[str, float]":
    """Return a label and its size: an SI value is shown divided by that size.

    >>> unit("length", imperial=True)
    ('in', 0.0254)
    """
    return UNITS[kind][-2:] if imperial else UNITS[kind][1:3]
