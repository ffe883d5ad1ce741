"""The tables that say how the machine runs: [speed], the sensors, [drive] and [trip_bolt]."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, StrictBool, ValidationInfo
from pydantic_core import PydanticKnownError

from rimguard.formulas import steam as _steam
from rimguard.guard.wheel import Wheel
from rimguard_host.machine import kinds
from rimguard_host.machine.curves import MOST_CYCLE_TURNS, TorqueCurve
from rimguard_host.machine.fields import ANY_CASE, Table, key, quantity, rule, whole, without_units


def _wheel_text(value: object) -> str:
    text = str(value).translate(str.maketrans("−–", "--"))
    if len(text) > 40 or not text.isascii():
        text = ""  # Wheel's own refusal shows the right spelling.
    return Wheel(text).text


class Speeds(Table):
    rated_rad_s: kinds.Speed = key("The normal running speed.")
    minimum_rad_s: kinds.Speed | None = key(
        "The least speed of continuous running. Default: rated.", None
    )
    maximum_rad_s: kinds.Speed | None = key(
        "The most speed of continuous running: usually 105 % for a turbine. Default: rated.", None
    )
    trip_rad_s: kinds.Speed | None = key(
        "The setpoint. Default: 110 % of rated, lowered if the rotor needs it.", None
    )
    alarm_rad_s: kinds.Speed | None = key("Raises an alarm and leaves the relay alone.", None)
    acceleration_rad_s2: kinds.Acceleration | None = key("Trips on this acceleration.", None)
    acceleration_above_rad_s: kinds.Speed | None = key(
        "The acceleration trip acts only above this speed. Default: at every speed.", None
    )
    start_timeout_s: Annotated[float, quantity("s", 0.01, 3600, "30 s")] | None = key(
        "How long the relay stays energised with no pulses. Default 30 s.", None
    )
    standby_contact: StrictBool = key(
        "Whether a contact is wired that holds off the start timeout while closed.", False
    )
    cycle_turns: Annotated[int, whole(1, MOST_CYCLE_TURNS)] = key(
        "Turns in one cycle of the ripple.", 2
    )
    irregularity_limit: kinds.Irregularity | None = key(
        "The most cyclic irregularity allowed.", None
    )
    trip_margin: kinds.Share = key(
        "Least gap from the crests at rated speed to the setpoint.", 0.03
    )
    critical_margin_below: kinds.Share = key("No critical speed this near below rated.", 0.16)
    critical_margin_above: kinds.Share = key("No critical speed this near above rated.", 0.26)

    @rule
    def _runs_at_rated_speed(self) -> None:
        if (self.minimum_rad_s or 0) > self.rated_rad_s * (1 + 1e-9):
            raise ValueError("minimum cannot be above rated")
        if self.maximum_rad_s and self.maximum_rad_s < self.rated_rad_s * (1 - 1e-9):
            raise ValueError("maximum cannot be below rated")


_PulseRate = Annotated[float, quantity("Hz", 0.01, 1e8, "10 kHz")]


class Pickup(Table):
    wheel: Annotated[str, BeforeValidator(_wheel_text, json_schema_input_type=int | str)] = key(
        'Tooth places, with gaps or index teeth: 60, "60-2", "36-2-1" or "12+1".'
    )
    edge: Annotated[Literal["rising", "falling"], ANY_CASE] = key("The edge to time.", "rising")
    ratio: kinds.Ratio = key("Wheel turns per rotor turn.", 1.0)
    top_frequency_hz: _PulseRate | None = key(
        "The highest rate that pickup, cable and input can pass. The peak must need no more.", None
    )


class Sensor(Pickup):
    """The first pickup, and the keys that serve both."""

    signal_loss: Annotated[Literal["trip", "alarm"], ANY_CASE] = key(
        "What to do when the pulses stop at speed.", "trip"
    )
    least_speed_rad_s: kinds.Speed | None = key(
        "Below it the pickup is not relied on. Default: a tenth of the setpoint, or more on a"
        " coarse wheel.",
        None,
    )


class Steam(Table):
    """The steam between the stop valve and the nozzles."""

    pressure_pa: kinds.Pressure = key("At the inlet; absolute.")
    temperature_k: Annotated[float, quantity("K", 200, 2000, "300 degC")] | None = key(
        "At the inlet. Default: saturated.", None
    )
    exhaust_pressure_pa: kinds.Pressure = key(
        "Absolute. Default: 0.05 bar.", _steam.LOWEST_EXHAUST_PA
    )
    volume_m3: Annotated[float, quantity("m^3", 0, 1e3, "10 L")] = key(
        "From the stop valve to the nozzles."
    )

    @rule
    def _is_steam(self) -> None:
        self.temperature_k = self.temperature_k or _steam.saturation_k(self.pressure_pa)
        try:
            _steam.expansion(self.pressure_pa, self.temperature_k, self.exhaust_pressure_pa)
        except ValueError as error:
            cause = without_units(str(error))
            raise ValueError(f"{cause}: mend it, or give drive.trapped_energy instead") from None


def _given_or_from_a_train(inertia_kg_m2: float | None, info: ValidationInfo) -> float | None:
    if inertia_kg_m2 is None and not (info.context or {}).get("has_train"):
        raise PydanticKnownError("missing")
    return inertia_kg_m2


_Inertia = Annotated[float, quantity("kg*m^2", 1e-10, 1e9, "11 kg*m^2")]


class Drive(Table):
    inertia_kg_m2: Annotated[_Inertia | None, AfterValidator(_given_or_from_a_train)] = key(
        'The moment of inertia of everything that turns, like "11 kg*m^2". A [train] gives it.',
        None,
        validate_default=True,
    )
    power_w: Annotated[float, quantity("W", 0, 1e10, "537 kW")] | None = key(
        "Wide-open power at rated speed. A stronger torque curve or engine outweighs it.", None
    )
    law: Annotated[Literal["constant-torque", "constant-power"], ANY_CASE] = key(
        "What the wide-open drive holds as it speeds up.", "constant-torque"
    )
    runaway_speed_rad_s: kinds.Speed | None = key(
        "The torque falls in a line to nothing there. It never waives the trip.", None
    )
    shutoff_delay_s: kinds.Duration | None = key(
        "From the relay pin to the valve's first move.", None
    )
    closing_time_s: kinds.Duration | None = key("The valve's travel; torque falls linearly.", None)
    trapped_energy_j: Annotated[float, quantity("J", 0, 1e11, "15 kJ")] = key(
        "Work still done by what is past the valve.", 0.0
    )
    steam: Steam | None = key("Adds its work to trapped_energy.", None)
    torque: TorqueCurve | None = key("A file of angle and torque over one cycle.", None)
    ratio: kinds.Ratio = key(
        "Turns per rotor turn of the shaft at which inertia, torque and runaway_speed are given.",
        1.0,
    )

    @rule
    def _has_both_times(self) -> None:
        if (self.shutoff_delay_s is None) != (self.closing_time_s is None):
            raise ValueError('needs both shutoff_delay and closing_time: write "0 ms" for none')


class TripBolt(Table):
    mass_kg: kinds.Mass = key("The bolt's mass.")
    offset_m: kinds.Length = key("From the shaft's axis to its centre of mass.")
    preload_n: kinds.Force = key("The spring's force with the bolt home.")
    spring_rate_n_m: kinds.Stiffness | None = key("To check that the bolt snaps out.", None)
    ratio: kinds.OwnRatio = 1.0
