"""Rewrite the lists for `mpremote mip install`: all the firmware, and the formulas alone."""

import json
from pathlib import Path

from rimguard import __version__

FIRMWARE = Path(__file__).parent.parent / "firmware"
LISTS = {
    "package.json": ["rimguard/**/*.py"],
    "formulas.json": ["rimguard/__init__.py", "rimguard/_rpm.py", "rimguard/formulas/*.py"],
}

for name, patterns in LISTS.items():
    sources = (source for pattern in patterns for source in FIRMWARE.glob(pattern))
    modules = sorted(source.relative_to(FIRMWARE).as_posix() for source in sources)
    urls = ",\n".join(f"    {json.dumps([module, module])}" for module in modules)
    (FIRMWARE / name).write_text(
        f'{{\n  "version": "{__version__}",\n  "deps": [],\n  "urls": [\n{urls}\n  ]\n}}\n'
    )
