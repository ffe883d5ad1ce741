"""What a person should know of a damped shaft beside its verdict."""

from collections import namedtuple

from rimguard.formulas.damped_modes import Mode
from rimguard.formulas.separation import required_margin
from rimguard.limits.assessment import Assessment
from rimguard.limits.dynamics.damped_rotor import Rotor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.stubs.settings import Findings

JudgedPeak = namedtuple(
    "JudgedPeak",
    ("speed_rad_s", "amplitude_m", "amplification", "margin", "required_margin", "ok"),
)


def add(rotor: Rotor, found: "Findings", result: Assessment) -> None:
    result.damped_modes = [Mode(own / rotor.ratio, *rest) for own, *rest in found["modes"]]
    if result.damped_modes:
        result.least_log_decrement = min(mode.log_decrement for mode in result.damped_modes)
    _on_crossings(rotor, found["peaks"], result)
    if not rotor.damped:
        return
    result.unbalance_peaks = [_judged(rotor, *peak[:3]) for peak in found["peaks"]]
    result.assumptions.append(
        f"the shaft's response is taken at {result.quantity(1000 * rotor.probe_m, 'mm', '.0f')}. "
        "Its bearings stand on rigid ground, and nothing else damps or drives it: no seal, fit "
        "or steam force unless it is given as a cross_coupling"
    )


def _judged(
    rotor: Rotor, own_rad_s: float, amplitude_m: float, amplification: float | None
) -> JudgedPeak:
    margin, needed, ok = rotor.margins(own_rad_s, amplification)
    return JudgedPeak(own_rad_s / rotor.ratio, amplitude_m, amplification, margin, needed, ok)


def _on_crossings(rotor: Rotor, peaks: list, result: Assessment) -> None:
    limit_m = rotor.damped and rotor.part.get("amplitude_limit_m")
    for speed_rad_s, amplitude_m, amplification, _ in peaks:
        outside = not rotor.minimum <= speed_rad_s <= rotor.maximum
        crossed = outside and speed_rad_s < rotor.ratio * result.top_rad_s
        too_high = limit_m and amplitude_m > limit_m
        if crossed and (too_high or required_margin(amplification, False)):
            when = "at each start" if speed_rad_s < rotor.minimum else "after a trip"
            size = result.quantity(1e6 * amplitude_m, "um")
            height = f", where it whirls by {size}" * rotor.damped
            result.warnings.append(
                f"the shaft's peak at {rotor.rpm(speed_rad_s)} is crossed {when}{height}"
                + (", over its amplitude_limit: pass it quickly" if too_high else "")
            )
