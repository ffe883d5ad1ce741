"""The tables that say how the machine runs: [speed], [sensor], [drive] and [trip_bolt]."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from rimguard.guard.wheel import Wheel
from rimguard_host.machine.curves import TorqueCurve
from rimguard_host.machine.fields import (
    ANY_CASE,
    Acceleration,
    Duration,
    Force,
    Length,
    Mass,
    Ratio,
    Share,
    Speed,
    Stiffness,
    Table,
    key,
    quantity,
    whole,
)


def _wheel_text(value: object) -> str:
    text = str(value).translate(str.maketrans("−–", "--"))
    if len(text) > 40 or not text.isascii():
        text = ""  # Wheel's own refusal shows the right spelling.
    return Wheel(text).text


class Speeds(Table):
    rated_rad_s: Speed = key("The normal running speed.")
    trip_rad_s: Speed | None = key(
        "The setpoint. Default: 110 % of rated, lowered if the rotor needs it.", None
    )
    alarm_rad_s: Speed | None = key("Raises an alarm and leaves the relay alone.", None)
    acceleration_rad_s2: Acceleration | None = key("Trips on this acceleration.", None)
    acceleration_above_rad_s: Speed | None = key(
        "The acceleration trip acts only above this speed. Default: at every speed.", None
    )
    start_timeout_s: Annotated[float, quantity("s", 0.01, 3600, "30 s")] | None = key(
        "How long the relay stays energised with no pulses. Default 30 s.", None
    )
    standby_contact: StrictBool = key(
        "Whether a contact is wired that holds off the start timeout while closed.", False
    )
    cycle_turns: Annotated[int, whole(1, 8)] = key("Turns in one cycle of the ripple.", 2)
    irregularity_limit: Annotated[float, quantity("", 1e-5, 1, "2 %")] | None = key(
        "The most cyclic irregularity allowed.", None
    )
    trip_margin: Share = key("Least gap from the crests at rated speed to the setpoint.", 0.03)
    critical_margin_below: Share = key("No critical speed this near below rated.", 0.16)
    critical_margin_above: Share = key("No critical speed this near above rated.", 0.26)


class Sensor(Table):
    wheel: Annotated[str, BeforeValidator(_wheel_text, json_schema_input_type=int | str)] = key(
        'Tooth places, with gaps or index teeth: 60, "60-2", "36-2-1" or "12+1".'
    )
    edge: Annotated[Literal["rising", "falling"], ANY_CASE] = key("The edge to time.", "rising")
    ratio: Ratio = key("Wheel turns per rotor turn.", 1.0)
    signal_loss: Annotated[Literal["trip", "alarm"], ANY_CASE] = key(
        "What to do when the pulses stop at speed.", "trip"
    )
    least_speed_rad_s: Speed | None = key(
        "Below it the pickup is not relied on. Default: a tenth of the setpoint, or more on a"
        " coarse wheel.",
        None,
    )


class Drive(Table):
    inertia_kg_m2: Annotated[float, quantity("kg*m^2", 1e-10, 1e9, "11 kg*m^2")] = key(
        "The moment of inertia of everything that turns."
    )
    power_w: Annotated[float, quantity("W", 0, 1e10, "537 kW")] | None = key(
        "Full power at rated speed. Default: from the mean of the torque curve or engine.", None
    )
    shutoff_delay_s: Duration | None = key("From the relay pin to the valve's first move.", None)
    closing_time_s: Duration | None = key("The valve's travel; torque falls linearly.", None)
    trapped_energy_j: Annotated[float, quantity("J", 0, 1e11, "15 kJ")] = key(
        "Work still done by what is past the valve.", 0.0
    )
    torque: TorqueCurve | None = key("A file of angle and torque over one cycle.", None)

    @model_validator(mode="after")
    def _has_both_times(self) -> Self:
        if (self.shutoff_delay_s is None) != (self.closing_time_s is None):
            raise ValueError('needs both shutoff_delay and closing_time: write "0 ms" for none')
        return self


class TripBolt(Table):
    mass_kg: Mass = key("The bolt's mass.")
    offset_m: Length = key("From the shaft's axis to its centre of mass.")
    preload_n: Force = key("The spring's force with the bolt home.")
    spring_rate_n_m: Stiffness | None = key("To check that the bolt snaps out.", None)
