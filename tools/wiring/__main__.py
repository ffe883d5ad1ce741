import sys
from pathlib import Path

from . import handheld, monitor, pickups, pump, voting

SHEETS = {
    "pico/wiring.svg": monitor.draw,
    "pico/pickups.svg": pickups.draw,
    "pulsed-relay.svg": pump.draw,
    "handheld/wiring.svg": handheld.draw,
    "two-out-of-three/wiring.svg": voting.draw,
}

folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "boards"
for name, draw in SHEETS.items():
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(draw().svg())
