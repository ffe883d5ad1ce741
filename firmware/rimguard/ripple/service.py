"""The meter on a board: its learned wheel in flash, and its alarms among the monitor's."""

from rimguard.guard import causes
from rimguard.ripple.meter import Meter
from rimguard.ripple.profile import Profile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rimguard.storage import Store

_FILE = "wheel"


def load_profile(store: "Store", wheel: str) -> "Profile | None":
    """Return the stored wheel, or None if it is missing, damaged or another wheel."""
    try:
        return Profile.from_record(store.read(_FILE), wheel)
    except ValueError:
        return None


def save_profile(store: "Store", profile: Profile) -> None:
    """Write flash, so call it only with the relay released."""
    store.write(_FILE, profile.to_record())


class MeterService:
    """Polls a meter, and names its alarms in `alarms` for as long as they stand."""

    def __init__(self, meter: Meter, alarms: "set[str]") -> None:
        self._meter = meter
        self._alarms = alarms

    def poll(self) -> None:
        self._meter.poll()
        self._name(causes.IRREGULARITY, self._meter.alarm())
        self._name(causes.UNEVEN_FIRING, self._meter.firing_alarm())

    def _name(self, alarm: str, standing: bool) -> None:
        if standing:
            self._alarms.add(alarm)
        else:
            self._alarms.discard(alarm)
