"""All that a monitor keeps of the check of its machine."""


class Verdict:
    """The figures of an `Assessment` that passed, under the same names."""

    def __init__(
        self, trip_rad_s: float, drive_rad_s2: float | None, irregularity: float | None
    ) -> None:
        self.trip_rad_s = trip_rad_s
        self.drive_rad_s2 = drive_rad_s2
        self.irregularity = irregularity
