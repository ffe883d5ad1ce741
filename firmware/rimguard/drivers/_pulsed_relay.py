"""A relay behind a charge pump, for a board with no backstop. Only a changing pin holds it in."""

from rimguard.drivers.relay import Relay
from rimguard.guard import causes


class PulsedRelay(Relay):
    def hold(self) -> int:
        # Not by PWM, which would go on while the interpreter hangs.
        self._pin(not self._pin())
        return causes.NONE
