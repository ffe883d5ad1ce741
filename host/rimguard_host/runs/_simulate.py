"""Run the firmware in a closed loop with a model of the machine."""

from typing import Any

from rimguard.guard.law import UNDESCRIBED_RUN_UP_S
from rimguard.limits.assessment import Assessment
from rimguard.limits.drive.peak import QUICK_CLOSING_S, QUICK_DELAY_S
from rimguard.limits.exceptions import OF_THE_PEAK
from rimguard_host.machine.verdict import exceptions_json, resting_on
from rimguard_host.rig.scenarios import BEYOND_ONE_PICKUP
from rimguard_host.runs._machine import GuardedMachine, as_refusals
from rimguard_host.runs.interpreter import run_rig
from rimguard_host.runs.summary import Run, summarise, timed_pickups, trace_rpm, trip_summary
from rimguard_host.units.formats import in_rpm

_ASSUMPTIONS = {
    "power": "[drive] gives no power: assumed a drive that reaches rated speed"
    f" in {UNDESCRIBED_RUN_UP_S:g} s",
    "valve": f"[drive] gives no valve times: assumed {QUICK_DELAY_S * 1e3:g} ms"
    f" of delay and {QUICK_CLOSING_S * 1e3:g} ms to close",
    "hurried": "this runaway would be slow, so the rotor was pushed to just below the"
    " setpoint: the trip's time is too early, but its speed and the peak hold",
}
_BEARING_ON_A_RUN = (*OF_THE_PEAK, "no-limit", "no-ceiling")
_UNPROTECTED = (
    "by the exception one-pickup, the rotor is not protected against this fault, which can pass"
    " for a sound signal or for rest: fit a second pickup, and describe it under [second_sensor]"
)


def simulate_machine(
    machine: GuardedMachine, scenario: str, channels: int = 1, failure: str | None = None
) -> Run:
    job = machine.job(scenario=scenario, channels=channels, failure=failure)
    result = run_rig("simulation", job)
    assumed = [_ASSUMPTIONS[name] for name in result["assumed"] if result["trip"]]
    refusals = as_refusals(machine.objections())
    summary = summarise(machine, result, 0.0, refusals + assumed, true_wheel=True)
    summary["scenario"] = scenario
    summary["true_peak_rpm"] = in_rpm(result["true_peak_rad_s"])
    summary |= _judge(machine.assessment, result["true_peak_rad_s"])
    summary["channel_trips"] = [trip_summary(trip, 0.0) for trip in result["channel_trips"]]
    summary["channel_pickups"] = [timed_pickups(each, 0.0) for each in result["channel_pickups"]]
    summary["exceptions"] = exceptions_json(machine.assessment.exceptions)
    summary["warnings"] += resting_on(machine.assessment, _BEARING_ON_A_RUN)
    # This stands even if the run ended well: a slow drive or luck may have saved it.
    if scenario in BEYOND_ONE_PICKUP and len(summary["pickups"]) == channels == 1:
        summary["warnings"].append(_UNPROTECTED)
    return Run(summary, trace_rpm(result["trace"], 0.0), trace_rpm(result["true_trace"], 0.0))


def _judge(check: Assessment, true_peak_rad_s: float) -> dict[str, Any]:
    exceeded = [limit for limit in check.limits if true_peak_rad_s > limit[1]]
    return {
        "within_limits": not exceeded if check.limits else None,
        "exceeded_limits": [{"part": part, "rpm": in_rpm(limit)} for part, limit in exceeded],
        "within_check_peak": check.peak_rad_s and true_peak_rad_s <= check.peak_rad_s,
        "check_peak_rpm": check.peak_rad_s and in_rpm(check.peak_rad_s),
        "peak_proven": check.peak_proven,
    }
