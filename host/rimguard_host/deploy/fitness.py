"""Would this board protect this machine? What its start-up would refuse is refused here first."""

from pathlib import Path
from typing import Any

from rimguard.boards import Board, edge_rate_hz
from rimguard.guard.plan import Plan
from rimguard.limits import Assessment, assess
from rimguard_host.errors import InputError
from rimguard_host.machine import load_machine


def check_machine(path: Path, board: Board) -> tuple[dict[str, Any], Assessment]:
    """Return a machine's settings, and its check with the board's own objections added."""
    settings = load_machine(path)
    sensor = settings["sensor"]
    if not sensor:
        raise InputError(f'{path}: a monitor needs a [sensor] table, such as wheel = "60"')
    result = assess(settings)
    if settings["speed"].get("standby_contact") and board.standby is None:
        result.problems.append(
            f"the {board.name} has no pin for a standby contact: "
            "remove speed.standby_contact or use a Pico"
        )
    if not board.keeps_up(sensor, result.trip_rad_s):
        result.problems.append(
            f"the pickup gives {edge_rate_hz(sensor, result.trip_rad_s):,.0f} edges a second at "
            f"the setpoint, and the {board.name} keeps up with {board.max_edge_rate_hz:,}: "
            "use fewer teeth or a faster board"
        )
        return settings, result
    clock_hz = board.stock_clock_hz // board.divider(result.trip_rad_s * sensor["ratio"])
    try:
        Plan(settings, result.trip_rad_s, clock_hz)
    except ValueError as error:
        result.problems.append(f"on the {board.name}, {error}")
    return settings, result


def unproven(board: Board) -> str:
    """Return the warning that goes with every deployment."""
    if board.tested_on:
        return f"the {board.name} profile has run on {board.tested_on}, never on a physical board"
    return f"the {board.name} profile has never been run, not even on an emulator"
