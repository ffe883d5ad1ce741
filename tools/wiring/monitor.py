"""The Pico as a fixed monitor."""

from schemdraw import elements as elm

from .panel import draw_screen_and_buttons
from .sheet import PICO, Sheet


def draw() -> Sheet:
    sheet = Sheet()
    for title, corner, height, fill in (
        ("Pickup input", (0, 29), 11, _pickup_input),
        ("Second pickup input: its own cable and parts", (15, 29), 11, _second_input),
        ("Relay: energised to run", (0, 18), 11, _relay),
        ("Supply watch: a loss of 24 V latches, even on USB power", (15, 18), 11, _supply_watch),
        ("Supply", (0, 9), 9, _supply),
        ("Reset, manual trip and alarm lamp", (15, 9), 9, _controls),
        ("Optional: screen and buttons", (0, 0), 9, draw_screen_and_buttons),
        ("Optional: Modbus over RS-485", (15, 0), 9, _modbus),
        ("Optional: feedback from the relay", (0, -9), 9, _feedback),
        ("Optional: speed as 4-20 mA", (15, -9), 9, _current_loop),
    ):
        sheet.panel(title, corner, (15, height))
        fill(sheet)
    return sheet


def _pickup_input(sheet: Sheet, pin: int | str = PICO.pickup, b: str = "") -> None:
    """`b` ends the references of the second input's parts."""
    sheet.module((6, 4), 3.4, f"U1{b} H11L1", ("1 A", "", "2 K"), ("VCC 6", "OUT 4", "GND 5"))
    sheet.part(elm.Resistor(), (1.6, 6.5), (4.6, 6.5), f"R1{b} 4.7 kΩ", "above")
    sheet.wire((4.6, 6.5), (6, 6.5))
    sheet.wire((1.6, 4.5), (6, 4.5))
    sheet.part(elm.Diode(), (4.9, 4.5), (4.9, 6.5), f"D1{b}\n1N4148", "left")
    sheet.dots((4.9, 4.5), (4.9, 6.5))
    sheet.terminal((1.6, 6.5), "IN+")
    sheet.terminal((1.6, 4.5), "IN−")

    sheet.wire((9.4, 6.5), (10, 6.5), (10, 8), (11.2, 8))
    sheet.part(elm.Resistor(), (11.2, 8), (11.2, 5.5), f"R2{b} 1 kΩ")
    sheet.supply((10, 8), "3V3")
    sheet.wire((9.4, 5.5), (12.2, 5.5))
    sheet.dots((10, 8), (11.2, 5.5))
    sheet.gpio((12.2, 5.5), pin, "right")
    sheet.wire((9.4, 4.5), (10, 4.5))
    sheet.ground((10, 4.5))

    sheet.link((7.7, 2.6), (7.7, 7))
    sheet.note((5.4, 3), "Field side")
    sheet.note((8, 3), "Pico side")
    sheet.note(
        (0.4, 1.1),
        "IN+ and IN− go to one of the circuits in pickups.svg.",
        f"R1{b} suits 24 V. Put C1{b}, 100 nF, across pins 6 and 5 of U1{b}.",
    )


def _second_input(sheet: Sheet) -> None:
    _pickup_input(sheet, PICO.second_pickup or 0, "b")


def _relay(sheet: Sheet) -> None:
    fet = sheet.symbol(elm.NFet(reverse=True), (6.4, 3.8), "gate")
    x, drain_y = fet["drain"]
    sheet.text((x + 0.3, 3.8), "Q1\nAO3400A", "left")
    sheet.wire(fet["source"], (x, 1.4))
    sheet.ground((x, 1.4))
    sheet.wire((2.8, 3.8), (3.7, 3.8))
    sheet.gpio((2.8, 3.8), PICO.relay)
    sheet.part(elm.Resistor(), (3.7, 3.8), (6.4, 3.8), "R3 220 Ω", "above")
    sheet.part(elm.Resistor(), (3.7, 3.8), (3.7, 1.4), "R4 4.7 kΩ\npull-down", "left")
    sheet.ground((3.7, 1.4))

    sheet.supply((x, 8.8), "5V")
    sheet.part(elm.Inductor2(), (x, 8.8), (x, 5.4), "K1", "left")
    sheet.wire((x, 5.4), (x, drain_y))
    sheet.wire((x, 8.8), (5.2, 8.8))
    sheet.wire((x, 5.4), (5.2, 5.4))
    sheet.part(elm.Diode(), (5.2, 5.4), (5.2, 7.1), "D2 1N4007\nflyback", "left")
    sheet.part(elm.Zener(), (5.2, 8.8), (5.2, 7.1), "D3 12 V Zener\nfast release", "left")
    sheet.dots((3.7, 3.8), (x, 5.4), (x, 8.8))

    sheet.link((x + 0.5, 7.1), (13, 7.1))
    sheet.part(elm.Switch(), (10.2, 8.4), (10.2, 5.8))
    sheet.terminal((10.2, 8.4), "Trip circuit", "above")
    sheet.terminal((10.2, 5.8), "Shut-off valve", "below")
    sheet.part(elm.Switch(nc=True), (13.1, 8.4), (13.1, 5.8))
    sheet.terminal((13.1, 8.4), "Feedback", "above")
    sheet.ground((13.1, 5.8))
    sheet.note(
        (9.6, 1.6),
        "Contacts are drawn released.",
        "The closed one is feedback,",
        "and is optional.",
    )


def _supply(sheet: Sheet) -> None:
    sheet.module((5.6, 3.3), 3.2, "U2 isolated 24 V to 5 V", ("+IN", "", "−IN"), ("+5", "", "0"))
    sheet.part(elm.Fuse(), (2, 5.8), (4.4, 5.8), "F1 0.5 A", "above")
    sheet.wire((4.4, 5.8), (5.6, 5.8))
    sheet.terminal((2, 5.8), "Supply")
    sheet.wire((4.7, 5.8), (4.7, 4.8), (3.6, 4.8))
    sheet.terminal((3.6, 4.8), "+24 V field")
    sheet.wire((3.6, 3.8), (5.6, 3.8))
    sheet.terminal((3.6, 3.8), "0 V field")

    sheet.wire((8.8, 5.8), (9.8, 5.8))
    sheet.supply((9.8, 5.8), "5V")
    sheet.part(elm.Capacitor(polar=True), (9.8, 5.8), (9.8, 3.8))
    sheet.text((10.3, 4.4), "C2 100 µF", "left")
    sheet.part(elm.Schottky(), (9.8, 5.8), (12.6, 5.8))
    sheet.text((11.4, 6.55), "D4 1N5819")
    sheet.wire((12.6, 5.8), (13.4, 5.8))
    sheet.pico_pin((13.4, 5.8), "VSYS", "below")
    sheet.wire((8.8, 3.8), (9.8, 3.8))
    sheet.ground((9.8, 3.8))
    sheet.dots((4.7, 5.8), (9.8, 5.8), (9.8, 3.8))
    sheet.note(
        (0.4, 1.3),
        "3V3 is the Pico's pin 36. The ground symbol is its GND, pin 38.",
        "Never join GND to 0 V field. Feed K1 from 5V, never from VSYS or VBUS:",
        "D4 keeps USB's power from the coil, so losing 24 V releases it.",
    )


def _controls(sheet: Sheet) -> None:
    for x, number, resistor, contact, name in (
        (3.2, PICO.reset, "R5 1 kΩ", elm.Button(), "S1 Reset"),
        (8, PICO.manual_trip, "R6 1 kΩ", elm.Button(nc=True), "S2 Manual trip\nopens to trip"),
    ):
        sheet.supply((x, 6.5), "3V3")
        sheet.part(elm.Resistor(), (x, 6.5), (x, 4), resistor)
        sheet.wire((x, 4), (x - 0.5, 4))
        sheet.gpio((x - 0.5, 4), number)
        sheet.dots((x, 4))
        sheet.part(contact, (x, 4), (x, 1.4), name)
    sheet.ground((3.2, 1.4))
    sheet.terminal((8, 1.4), "Supply watch", "right")
    sheet.part(elm.Resistor(), (12.3, 6.5), (12.3, 4), "R7 330 Ω")
    sheet.gpio((12.3, 6.5), PICO.alarm, "above")
    sheet.part(elm.LED(), (12.3, 4), (12.3, 1.4))
    sheet.text((13.4, 2.7), "D5\nAlarm", "left")
    sheet.ground((12.3, 1.4))
    sheet.note((0.4, 0.3), f"A standby contact is wired like S1, to GP{PICO.standby}, pin 21.")


def _supply_watch(sheet: Sheet) -> None:
    transistor = sheet.symbol(elm.BjtNpn(), (8, 6), "base")
    x = transistor["collector"][0]
    sheet.text((x + 0.4, 6), "Q2 BC547", "left")
    sheet.wire(transistor["collector"], (x, 7.8))
    sheet.terminal((x, 7.8), "Supply watch", "right")
    sheet.wire(transistor["emitter"], (x, 3.9))
    sheet.supply((2.6, 6), "5V")
    sheet.part(elm.Resistor(), (2.6, 6), (6, 6), "R15 3.3 kΩ", "above")
    sheet.wire((6, 6), (8, 6))
    sheet.part(elm.Resistor(), (6, 6), (6, 3.9), "R16 1 kΩ", "left")
    sheet.dots((6, 6))
    for ground_x in (6, x):
        sheet.ground((ground_x, 3.9))
    sheet.note(
        (0.4, 1.3),
        "USB keeps the Pico armed while 24 V is off, so the relay would pull in",
        "again by itself. Q2 opens the manual-trip loop once 5V is under",
        "about 2.7 V, and the trip latches.",
    )


def _feedback(sheet: Sheet) -> None:
    sheet.supply((4, 6.8), "5V")
    sheet.part(elm.Resistor(), (4, 6.8), (4, 4), "R9 390 Ω", "left")
    sheet.wire((4, 4), (3, 4))
    sheet.terminal((3, 4), "Feedback")
    sheet.part(elm.Schottky(), (8, 4), (4, 4), "D6 BAT85", "below")
    sheet.supply((8, 6.8), "3V3")
    sheet.part(elm.Resistor(), (8, 6.8), (8, 4), "R10 10 kΩ")
    sheet.wire((8, 4), (10, 4))
    sheet.gpio((10, 4), PICO.feedback, "right")
    sheet.dots((4, 4), (8, 4))
    sheet.note(
        (0.4, 1.3),
        "R9 passes 13 mA through the closed contact, which keeps it clean.",
        "D6 keeps the 5 V from the pin.",
    )


def _current_loop(sheet: Sheet) -> None:
    sheet.gpio((2.7, 6), PICO._current_loop or 0)
    for x, resistor, capacitor in (
        (2.7, "R11 10 kΩ", "C3\n1 µF"),
        (5.3, "R12 47 kΩ", "C4\n220 nF"),
    ):
        sheet.part(elm.Resistor(), (x, 6), (x + 2.6, 6), resistor, "above")
        sheet.part(elm.Capacitor(), (x + 2.6, 6), (x + 2.6, 4), capacitor, "left")
        sheet.ground((x + 2.6, 4))
        sheet.dots((x + 2.6, 6))
    sheet.wire((7.9, 6), (9, 6))
    sheet.module(
        (9, 3.5), 3.2, "U4 isolated transmitter", ("IN", "", "GND"), ("+24 V", "I out", "0 V")
    )
    sheet.wire((9, 4), (7.9, 4))
    sheet.dots((7.9, 4))
    sheet.leads(12.2, 12.6, (6, "+24 V field"), (5, "To receiver"), (4, "0 V field"))
    sheet.note(
        (0.4, 1.3),
        "Set U4 for 0 mA at 0 V and 20 mA at 2.75 V, with no live zero:",
        "the firmware adds the 4 mA, and takes it away if the speed is not known.",
    )


def _modbus(sheet: Sheet) -> None:
    left, right = ("VCC", "DI", "RO", "DE, /RE"), ("A", "B", "COM", "")
    sheet.module((7.4, 2.8), 3.4, "U3 isolated RS-485, 3.3 V", left, right)
    sheet.wire((7.4, 6.3), (5.6, 6.3))
    sheet.supply((5.6, 6.3), "3V3")
    for y, number in ((5.3, PICO.tx), (4.3, PICO.rx), (3.3, PICO.rs485_direction)):
        sheet.wire((7.4, y), (3, y))
        sheet.gpio((3, y), number)
    sheet.part(elm.Resistor(), (4, 3.3), (4, 1.2), "R8 4.7 kΩ")
    sheet.dots((4, 3.3))
    sheet.ground((4, 1.2))
    sheet.ground((9.1, 2.8))
    sheet.leads(10.8, 11.8, (6.3, "Bus A"), (5.3, "Bus B"), (4.3, "Bus common"))
    sheet.note((7.4, 1), "120 Ω across A and B at each end of the bus.")
