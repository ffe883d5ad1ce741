"""The reset button and the manual-trip loop, debounced."""

from array import array

from rimguard.native import const, micropython, ptr32

RESET_PRESSED = const(1)
MANUAL_OPEN = const(2)
STANDBY_CLOSED = const(4)  # For the guard's start timeout; `Contacts` does not read it.

_RESET_HOLD = const(5)  # Samples, at SURVEY_HZ: 20 ms,
_MANUAL_HOLD = const(2)  # and 8 ms.

# A level rises with each sample in which its contact is active, and otherwise falls.
_MANUAL_LEVEL = const(0)
_RESET_LEVEL = const(1)
_RESET_LET_GO = const(2)  # Clear at power-up, so that a button held from then on never counts.
_SIZE = const(3)


class Contacts:
    def __init__(self) -> None:
        self._state = array("i", [0] * _SIZE)

    @micropython.viper
    def sample(self, inputs: int) -> int:
        """Take a sample of the raw bits, and return those to act on.

        That is MANUAL_OPEN while the loop is open, or RESET_PRESSED once for each fresh press.
        """
        state = ptr32(self._state)
        events = 0
        if inputs & RESET_PRESSED == 0:
            if state[_RESET_LEVEL] > 0:
                state[_RESET_LEVEL] -= 1
            else:
                state[_RESET_LET_GO] = 1
        elif state[_RESET_LEVEL] < _RESET_HOLD:
            state[_RESET_LEVEL] += 1
        elif state[_RESET_LET_GO] > 0:
            state[_RESET_LET_GO] = 0
            events = RESET_PRESSED
        if inputs & MANUAL_OPEN == 0:
            if state[_MANUAL_LEVEL] > 0:
                state[_MANUAL_LEVEL] -= 1
            return events
        if state[_MANUAL_LEVEL] < _MANUAL_HOLD:
            state[_MANUAL_LEVEL] += 1
            return 0
        return MANUAL_OPEN
