"""A relay that only a changing pin can hold in, for a board with no backstop."""

from schemdraw import elements as elm

from .sheet import Sheet


def draw() -> Sheet:
    sheet = Sheet()
    sheet.panel("Charge pump, for --pulsed-relay", (0, 0), (26, 9))
    sheet.terminal((2.2, 6), "Relay pin")
    sheet.part(elm.Resistor(), (2.2, 6), (5, 6), "R13 1 kΩ", "above")
    sheet.part(elm.Capacitor(), (5, 6), (7.4, 6), "C5 2.2 µF", "above")
    sheet.part(elm.Schottky(), (7.4, 3.4), (7.4, 6), "D7\nBAT85", "left")
    sheet.part(elm.Schottky(), (7.4, 6), (10.6, 6), "D8 BAT85", "above")
    sheet.part(elm.Capacitor(), (10.6, 6), (10.6, 3.4), "C6\n1 µF", "left")
    sheet.part(elm.Resistor(), (12.2, 6), (12.2, 3.4), "R14\n47 kΩ")
    sheet.wire((10.6, 6), (15.4, 6))
    sheet.dots((7.4, 6), (10.6, 6), (12.2, 6))
    for x in (7.4, 10.6, 12.2):
        sheet.ground((x, 3.4))
    sheet.module((15.4, 3.5), 3.4, "U5 74LVC1G17", ("A", "", ""), ("Y", "VCC", "GND"))
    sheet.leads(18.8, 19.2, (6, "R3 and R4, as the pin"), (5, "3V3"), (4, "GND"))
    sheet.note(
        (0.4, 1.3),
        "A pin that stays high passes no more charge than one that stays low.",
        "C6 then empties through R14, and U5 switches off within about 50 ms.",
    )
    return sheet
