"""What a monitor does besides protecting. One that cannot be loaded is left out, with an alarm."""

import gc

from rimguard import boards, modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rimguard.monitor import Monitor
    from rimguard.stubs.hardware import Hardware
    from rimguard.stubs.service import Service

_RESERVE_BYTES = 8000  # What is left must do for storing a latch and a record.


def add_services(monitor: "Monitor") -> None:
    """Load them by importance, so that a small heap goes to those that matter most."""
    hardware, service = monitor.board.hardware, None
    for name, make in (
        ("records", _recorder),
        ("tests", _trials),
        ("trip fit", _evidence),
        ("4-20 mA", _current_loop),
        ("Modbus", _modbus),
        ("screen", _panel),
        ("meter", _meter),
    ):
        if make is _current_loop and monitor.board.current_loop is None:
            continue
        before = modules.loaded("rimguard.")
        shared = monitor.recorder, monitor.trials, monitor.evidence, monitor.meter
        try:
            if not service:  # Or the last one's check still holds. Counting the heap is slow.
                _require_reserve(hardware)  # Even a failed import leaves its names in the heap.
            service = make(monitor, hardware)
            _require_reserve(hardware)
        except Exception as error:
            service = None
            monitor.recorder, monitor.trials, monitor.evidence, monitor.meter = shared
            hardware.unload(modules.loaded("rimguard.", since=before))
            monitor.leave_out(name, error)
        if service:
            monitor.add_service(name, service)
    for service in monitor.services:
        if hasattr(service, "show_meter"):
            service.show_meter(monitor.meter)
    if monitor.evidence:  # The fit is loaded while the tick runs. Not sooner: flat is slow.
        hardware.flatten_imports()


def _require_reserve(hardware: "Hardware") -> None:
    if hardware.free_bytes() < _RESERVE_BYTES:
        gc.collect()
    if hardware.free_bytes() < _RESERVE_BYTES:
        raise MemoryError


def _recorder(monitor: "Monitor", hardware: "Hardware") -> "Service | None":
    from rimguard.records.recorder import Recorder

    store, guard, clock_ms = monitor.store, monitor.guard, hardware.ticks_ms
    recorder = Recorder(
        store, guard, monitor.may_write, monitor.alarms, clock_ms, monitor.settings
    )
    if monitor.after_watchdog:
        recorder.note_restart()
    monitor.recorder = recorder
    return recorder


def _trials(monitor: "Monitor", hardware: "Hardware") -> "Service | None":
    if not monitor.recorder:
        raise ValueError("a test that leaves no record proves nothing")
    from rimguard.trials.service import Trials

    monitor.trials = Trials(monitor, monitor.loop.feedback, hardware.ticks_ms)
    return monitor.trials


def _evidence(monitor: "Monitor", hardware: "Hardware") -> "Service | None":
    if not monitor.recorder:
        return None  # That has its own alarm.
    from rimguard.trials.evidence import Evidence

    monitor.evidence = Evidence(monitor, monitor.limits, hardware.unload)
    return monitor.evidence


def _current_loop(monitor: "Monitor", hardware: "Hardware") -> "Service | None":
    from rimguard.services.current_loop import CurrentLoop

    return CurrentLoop(monitor, hardware)


def _modbus(monitor: "Monitor", hardware: "Hardware") -> "Service | None":
    from rimguard.drivers.rs485 import Rs485
    from rimguard.modbus import CHARACTER_BITS, DEFAULTS
    from rimguard.modbus.registers import Registers

    settings = monitor.settings
    recorder: Any = monitor.recorder  # Or what stands in for one.
    if not recorder:
        from rimguard.modbus.unrecorded import Unrecorded

        recorder = Unrecorded(monitor.guard)
    modbus = settings.get("modbus") or DEFAULTS
    line = Rs485(monitor.board, modbus["baud"], modbus["parity"], CHARACTER_BITS)
    return Registers(line, settings, recorder, monitor.alarms, None, hardware.ticks_us)


def _panel(monitor: "Monitor", hardware: "Hardware") -> "Service | None":
    if monitor.board.capture == boards.SOFT_IRQ:
        return None  # There edges and ticks would be lost while the bus is busy.
    from rimguard.drivers.front import Front, open_display

    display = open_display(monitor.board)
    if not display.answers:
        hardware.unload(["rimguard.drivers.front", "rimguard.drivers.ssd1306"])
        return None
    from rimguard.panel.on_monitor import MonitorPanel

    return MonitorPanel(monitor, Front(monitor.board, display))


def _meter(monitor: "Monitor", _hardware: "Hardware") -> "Service | None":
    from rimguard.ripple.meter import Meter
    from rimguard.ripple.service import MeterService, load_profile

    profile = load_profile(monitor.store, monitor.settings["sensor"]["wheel"])
    monitor.meter = Meter(monitor.settings, monitor.guard, profile)
    return MeterService(monitor.meter, monitor.alarms)
