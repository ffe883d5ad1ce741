"""The register map. Addresses and numbers here are kept for ever: only add to them."""

from rimguard.guard import causes
from rimguard.modbus import DEFAULTS
from rimguard.modbus.rtu import Server
from rimguard.native import const
from rimguard.records.layout import (
    LONG,
    MILLIONTHS_OR_NONE,
    SHORT,
    SHORT_THOUSANDTHS_OR_NONE,
    SPEED,
    THOUSANDTHS_OR_NONE,
    Layout,
)
from rimguard.records.record import OVERSPEED_TEST, PROOF_TEST, SUMMARY, TRIP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from rimguard.records.recorder import Recorder
    from rimguard.ripple.meter import Meter
    from rimguard.stubs.settings import Settings

MARKER = 0x12345678
VERSION = 3

STATUS = Layout(
    ("marker", LONG),
    ("speed_rad_s", SPEED),
    ("peak_rad_s", SPEED),
    ("setpoint_rad_s", SPEED),
    ("rated_rad_s", SPEED),
    ("acceleration_rad_s2", SPEED),
    ("irregularity", MILLIONTHS_OR_NONE),
    ("irregularity_uncertainty", MILLIONTHS_OR_NONE),
    ("state", SHORT),
    ("cause", SHORT),
    ("alarms", SHORT),
    ("irregularity_doubts", SHORT),
    ("edges", LONG),
    ("rejected_edges", LONG),
    ("boot", LONG),
    ("uptime_s", LONG),
    ("running_s", LONG),
    ("powered_s", LONG),
    ("untested_s", LONG),
    ("last_record", LONG),
    ("records", SHORT),
    ("version", SHORT),
    ("requests", LONG),
    ("bad_frames", LONG),
    ("standby", SHORT),
    ("failed_pickups", SHORT),
    ("second_edges", LONG),
    ("second_rejected_edges", LONG),
    ("stopped", SHORT),
    ("cut_runs", SHORT),
    ("starts", LONG),
    ("coast_down_s", THOUSANDTHS_OR_NONE),
    ("amplitude_1", MILLIONTHS_OR_NONE),
    ("amplitude_2", MILLIONTHS_OR_NONE),
    ("amplitude_3", MILLIONTHS_OR_NONE),
    ("order_1", SHORT_THOUSANDTHS_OR_NONE),
    ("order_2", SHORT_THOUSANDTHS_OR_NONE),
    ("order_3", SHORT_THOUSANDTHS_OR_NONE),
    ("firing_loss", SHORT_THOUSANDTHS_OR_NONE),
)

ORDER_RANKS = "123"

# The status is at 0. Then come the summaries of the newest trip and the newest proof test.
_TRIP_ADDRESS = const(64)
NAME_ADDRESS = 128
NAME_REGISTERS = 32  # The two after them are the checksum of the settings.
RECORDS_ADDRESS = 4096  # Whole records, the newest first.
RECORD_REGISTERS = 512

STATE_NAMES = ("waiting", "armed", "tripped", "overspeed-test", "proof-test")
_WAITING = const(0)
_ARMED = const(1)
_TRIPPED = const(2)
_OVERSPEED_TEST = const(3)
_PROOF_TEST = const(4)

# The guard's alarms are the low byte, and these the high one.
_SERVICE_ALARMS = (
    "other",
    causes.IRREGULARITY,
    causes.RECORDS,
    causes.TEST_OVERDUE,
    causes.WELDED_CONTACT,
    "service",
    causes.UNEVEN_FIRING,
    causes.FILE_CONTRADICTED,
)
ALARM_NAMES = causes.ALARM_NAMES + ("",) * (8 - len(causes.ALARM_NAMES)) + _SERVICE_ALARMS


def _padded(packed: bytes, size: int) -> bytes:
    return packed + bytes(size - len(packed))


class Registers:
    """Serves a board's state on `line`. It holds nothing that could change that state."""

    def __init__(
        self,
        line: "Any",
        settings: "Settings",
        recorder: "Recorder",
        alarms: "set[str]",
        meter: "Meter | None",
        clock_us: "Callable[[], int]",
    ) -> None:
        self._rated_rad_s = settings["speed"]["rated_rad_s"]
        name = _padded(settings["name"].encode()[: 2 * NAME_REGISTERS], 2 * NAME_REGISTERS)
        self._identity = name + settings.get("checksum", 0).to_bytes(4, "big")
        self._recorder = recorder
        self._alarms = alarms
        self._meter = meter
        modbus = settings.get("modbus") or DEFAULTS
        self._server = Server(line, modbus["unit"], modbus["baud"], self._read, clock_us)
        self.poll = self._server.poll

    def show_meter(self, meter: "Meter | None") -> None:
        self._meter = meter

    def _read(self, address: int, count: int) -> bytes:
        log = self._recorder.log
        if address >= RECORDS_ADDRESS:
            age, address = divmod(address - RECORDS_ADDRESS, RECORD_REGISTERS)
            block = _padded(log.read(age), 2 * RECORD_REGISTERS) if age < len(log) else b""
        else:
            block = (
                _padded(STATUS.pack(self._status()), 2 * _TRIP_ADDRESS)
                + _padded(log.newest_packed(TRIP), SUMMARY.size)
                + _padded(log.newest_packed(PROOF_TEST), SUMMARY.size)
                + self._identity
            )
        return block[2 * address : 2 * (address + count)]

    def _status(self) -> "dict[str, Any]":
        recorder = self._recorder
        guard, counters = recorder.guard, recorder.counters
        state, cause = self._state_and_cause()
        status = counters.stamp() | {
            "marker": MARKER,
            "speed_rad_s": guard.speed_rad_s(),
            "peak_rad_s": guard.peak_rad_s(),
            "setpoint_rad_s": guard.plan.trip_rad_s,
            "rated_rad_s": self._rated_rad_s,
            "acceleration_rad_s2": guard.acceleration_rad_s2(),
            "state": state,
            "cause": cause,
            "alarms": self._alarm_bits(),
            "standby": int(guard.standby()),
            "failed_pickups": (cause and guard.trip_pickups()) or guard.failed_pickups(),
            "edges": guard.edges(),
            "rejected_edges": guard.rejected_edges(),
            "untested_s": counters.untested_s,
            "stopped": int(cause and recorder.stopped()),
            "cut_runs": min(counters.cut_runs, 0xFFFF),
            "starts": counters.starts,
            "coast_down_s": counters.coast_down_s,
            "last_record": recorder.log.last_number,
            "records": len(recorder.log),
            "version": VERSION,
            "requests": self._server.requests,
            "bad_frames": self._server.bad_frames,
        }
        if len(guard.plan.pickups) > 1:
            status["second_edges"] = guard.edges(1)
            status["second_rejected_edges"] = guard.rejected_edges(1)
        if meter := self._meter:
            status["irregularity"] = meter.irregularity()
            status["irregularity_uncertainty"] = meter.uncertainty()
            status["irregularity_doubts"] = meter.doubts()
            status["firing_loss"] = meter.firing_loss()
            for rank, order in zip(ORDER_RANKS, meter.orders()):
                status["order_" + rank], status["amplitude_" + rank] = order
        return status

    def _state_and_cause(self) -> "tuple[int, int]":
        guard, kind = self._recorder.guard, self._recorder.kind
        # In this order a trip between the two readings cannot pass for waiting.
        armed, cause = guard.armed(), guard.cause()
        if kind == PROOF_TEST:
            return _PROOF_TEST, cause
        if cause:
            return _TRIPPED, cause
        if not armed:
            return _WAITING, cause
        return _OVERSPEED_TEST if kind == OVERSPEED_TEST else _ARMED, cause

    def _alarm_bits(self) -> int:
        bits = self._recorder.guard.alarms()
        for name in self._alarms:
            if name.endswith((causes.FAILED, causes.LEFT_OUT)):
                name = "service"
            bits |= 1 << ALARM_NAMES.index(name if name in ALARM_NAMES else "other")
        return bits
