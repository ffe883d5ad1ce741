"""The kinds of value that several tables take, each with its range and an example."""

import re
from typing import Annotated

from pydantic import BeforeValidator, Field

from rimguard_host.machine.fields import quantity
from rimguard_host.units import to_si


def _not_in_hertz(value: object) -> object:
    if isinstance(value, str) and re.search("hz|hertz", value, re.IGNORECASE):
        hz = to_si(value, "Hz")
        raise ValueError(
            f'"{value}" is ambiguous, since a generator\'s Hz are not turns. For turns a second,'
            f' write "{hz:g} rev/s". For a generator, write {120 * hz:g} rpm over its poles:'
            f' "{60 * hz:g} rpm" with 2, "{30 * hz:g} rpm" with 4, "{20 * hz:g} rpm" with 6'
        )
    return value


Speed = Annotated[float, quantity("rad/s", 0.1, 2e5, "3000 rpm")]
StatedSpeed = Annotated[Speed, BeforeValidator(_not_in_hertz)]
Acceleration = Annotated[float, quantity("rad/s^2", 1e-3, 1e7, "500 rpm/s")]
Frequency = Annotated[float, quantity("Hz", 0.01, 1e6, "410 Hz")]
Angle = Annotated[float, quantity("rad", -13, 13, "180 deg")]
Length = Annotated[float, quantity("m", 1e-5, 100, "700 mm")]
LengthOrZero = Annotated[float, quantity("m", 0, 100, "100 mm")]
Area = Annotated[float, quantity("m^2", 1e-9, 100, "195 cm^2")]
LinearSpeed = Annotated[float, quantity("m/s", 1e-3, 3000, "28 m/s")]
Duration = Annotated[float, quantity("s", 0, 3600, "20 ms")]
Mass = Annotated[float, quantity("kg", 0, 1e7, "21 kg")]
InertiaOrZero = Annotated[float, quantity("kg*m^2", 0, 1e9, "11 kg*m^2")]
Force = Annotated[float, quantity("N", 1e-3, 1e10, "26.5 kN")]
Stiffness = Annotated[float, quantity("N/m", 1, 1e16, "200 MN/m")]
Stress = Annotated[float, quantity("Pa", 1e4, 1e10, "200 MPa")]
Pressure = Annotated[float, quantity("Pa", 100, 1e9, "1.013 bar", absolute=True)]
Share = Annotated[float, quantity("", 0, 0.99, "3 %")]
Irregularity = Annotated[float, quantity("", 1e-5, 1, "2 %")]
Ratio = Annotated[float, quantity("", 1e-4, 1e4, "4:1")]
OwnRatio = Annotated[Ratio, Field(description='Its turns per rotor turn, as 4 or "4:1".')]
Name = Annotated[str, Field(strict=True, max_length=200)]
