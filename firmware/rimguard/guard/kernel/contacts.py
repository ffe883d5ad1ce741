"""The reset button, the manual-trip loop and the standby contact, debounced."""

from array import array

from rimguard.native import const, micropython, ptr32

RESET_PRESSED = const(1)
MANUAL_OPEN = const(2)
STANDBY_CLOSED = const(4)
RELAY_STUCK = const(8)  # A press that begins meanwhile is spent, so it cannot act later.

_HOLD = const(5)  # Samples, 4 ms apart: 20 ms,
_MANUAL_HOLD = const(2)  # and 8 ms.

_ACTIVE = const(0)  # The bits that stand. Reset starts so: one held from power-up is no press.
_LEVELS = const(1)  # For each contact, one that rises while it is closed and otherwise falls.


class Contacts:
    def __init__(self) -> None:
        self._state = array("i", (RESET_PRESSED, 0, 0, 0))

    @micropython.viper
    def sample(self, inputs: int) -> int:
        """Take a sample of the raw bits. Return those that stand; a press, only as it begins."""
        state = ptr32(self._state)
        before = RESET_PRESSED if inputs & RELAY_STUCK else state[_ACTIVE]
        for contact in range(3):
            bit = 1 << contact
            level = state[_LEVELS + contact] + (1 if inputs & bit else -1)
            if level < 0:
                state[_ACTIVE] &= 7 - bit
            elif level > (_MANUAL_HOLD if bit == MANUAL_OPEN else _HOLD):
                state[_ACTIVE] |= bit
            else:
                state[_LEVELS + contact] = level
        return state[_ACTIVE] ^ (before & state[_ACTIVE] & RESET_PRESSED)
