"""A machine that is told to stand should lose 3 % of its speed in each start timeout."""


class StandbyWatch:
    """`disobeyed` says that it keeps running instead."""

    def __init__(self, timeout_surveys: int) -> None:
        self.disobeyed = False
        self._timeout_surveys = timeout_surveys
        self._turn_ticks = self._surveys = 0  # The speed that it should be slowing from, since.

    def survey(self, turn_ticks: int) -> None:
        """Take the reading if the machine is running in standby, and otherwise 0."""
        if not turn_ticks or turn_ticks - self._turn_ticks > turn_ticks >> 5:
            self._turn_ticks = turn_ticks
            self._surveys = 0
        elif self._surveys <= self._timeout_surveys:
            self._surveys += 1
        self.disobeyed = self._surveys > self._timeout_surveys
