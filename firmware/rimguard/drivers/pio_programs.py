"""The PIO programs. Each instruction takes one cycle.

Capture runs on PIO 0, which has room to spare. The backstop's two programs fill PIO 1. Two
pickups share a program, each on a state machine of its own.
"""

# asm_pio supplies the names of the instructions while it assembles.
# ruff: noqa: F821
# mypy: ignore-errors

from rp2 import PIO, asm_pio


@asm_pio(fifo_join=PIO.JOIN_RX)
def timestamps():
    """Push the time of each rising edge, in counts of two cycles.

    On every path each second instruction counts, so that an edge costs the clock nothing.
    """
    jmp("high")
    label("edge")
    jmp(x_dec, "stamp")
    label("stamp")
    mov(isr, invert(x))  # X can only count down.
    jmp(x_dec, "send")
    label("send")
    push(noblock)
    label("high")
    jmp(x_dec, "still high")
    label("still high")
    jmp(pin, "high")
    wrap_target()
    jmp(x_dec, "low")
    label("low")
    jmp(pin, "edge")


@asm_pio(sideset_init=PIO.OUT_LOW)
def heartbeat():
    """Raise the pin at the first beat. When one is late, drop it for good and push.

    A beat is a word: the time allowed until the next one, in counts of three cycles.
    """
    pull(block)
    mov(x, osr).side(1)
    label("count")
    pull(noblock)  # Takes X when there is no beat.
    mov(x, osr)
    jmp(x_dec, "count")
    wrap_target()
    push(block).side(0)


def overspeed(patience: int, patience_shift: int) -> list:
    """Return a program that drops the pin for good, and pushes, when teeth keep coming early.

    It is sent one word, N. After a tooth it is blind for N + 1 counts of two cycles, and then
    takes a tooth within N + 1 counts of three cycles to be early. Y loses one at each count, and
    a late tooth fills it again with `patience << patience_shift`. An odd N marks a wheel with
    gaps. There a late tooth that follows an early one does not fill Y; ISR is other than zero
    while such a tooth would be excused.
    """

    @asm_pio(sideset_init=PIO.OUT_LOW, in_shiftdir=PIO.SHIFT_RIGHT)
    def program():
        pull(block)
        label("late")
        mov(x, isr)
        jmp(x_dec, "excused")
        set(y, patience)
        in_(y, 32 - patience_shift)
        mov(y, isr)
        label("excused")
        mov(isr, null)
        wait(0, pin, 0)
        wait(1, pin, 0)
        jmp("tooth")

        label("early")
        in_(osr, 1)
        label("tooth")
        mov(x, osr)
        label("blind")
        jmp(y_dec, "blind count")
        jmp("trip")
        label("blind count")
        jmp(x_dec, "blind")
        mov(x, osr)

        label("high")
        jmp(pin, "high count")
        label("low")
        jmp(pin, "early")
        jmp(x_dec, "low patience")
        jmp("late")
        label("low patience")
        jmp(y_dec, "low")
        jmp("trip")
        label("high count")
        jmp(x_dec, "high patience")
        jmp("late")
        label("high patience")
        jmp(y_dec, "high")

        label("trip")
        wrap_target()
        push(block).side(0)

    return program


@asm_pio(sideset_init=PIO.OUT_LOW)
def oscillator():
    """Give a square wave of 2 N + 6 cycles, where N is the latest word sent."""
    pull(noblock)  # Takes X when there is no new word.
    mov(x, osr)
    mov(y, x).side(1)
    label("high")
    jmp(y_dec, "high")
    mov(y, x).side(0)
    label("low")
    jmp(y_dec, "low")
