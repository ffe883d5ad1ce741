"""Why a reading is missing or should be taken with care, as bits. Modbus serves the numbers."""

WAITING = 1
BROKEN = 2
UNSTEADY = 4
WRONG_CYCLE = 64
NO_FIGURE = WAITING | BROKEN | UNSTEADY | WRONG_CYCLE
# A figure, with a caveat.
FEW_TEETH = 8
MISFIT = 16
UNLEARNED = 32

NAMES = (
    "no cycle yet",
    "teeth lost",
    "speed unsteady",
    "too few teeth",
    "wheel not found",
    "wheel unlearned",
    "wrong cycle",
)


def names(doubts: int) -> list[str]:
    """Return the doubts in words that fit one line of the screen, the lowest bit first."""
    return [name for bit, name in enumerate(NAMES) if doubts >> bit & 1]
