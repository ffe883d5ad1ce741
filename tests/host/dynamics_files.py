"""The worked cases of tests/shared/dynamics_cases.py, written as machine files."""

from dynamics_cases import cases

UNITS = {
    "_rad_s": "rad/s",
    "_n_m_rad": "N*m/rad",
    "_n_m_s": "N*m*s/rad",
    "_n_s_m": "N*s/m",
    "amplitude_n_m": "N*m",
    "_n_m": "N/m",
    "_kg_m3": "kg/m^3",
    "_kg_m2": "kg*m^2",
    "_kg_m": "kg*m",
    "_kg": "kg",
    "_rad": "rad",
    "_pa": "Pa",
    "_m": "m",
}
FILM = ', stiffness = "1 MN/m", damping = "300 N*s/m"'
PAIR = """
[[train.station]]
name = "motor"
inertia = "1.5 kg*m^2"
[[train.station]]
name = "fan"
inertia = "2 kg*m^2"
link = { stiffness = "84.6 kN*m/rad", loss_factor = 0.1 }
"""  # Its one mode is at 3000 rpm.


def written(value, unit=""):
    """Return a value of the settings as TOML."""
    if isinstance(value, dict):
        return "{ " + ", ".join(lines(value)) + " }"
    if isinstance(value, list) and unit.startswith("N"):
        pairs = zip(("xx", "xy", "yx", "yy"), value)
        return "{ " + ", ".join(f"{axes} = {written(each, unit)}" for axes, each in pairs) + " }"
    if isinstance(value, list):
        return "[" + ",\n".join(written(each, unit) for each in value) + "]"
    return f'"{value} {unit}"' if unit else f'"{value}"' if isinstance(value, str) else str(value)


def lines(table):
    for name, value in table.items():
        ending = next((end for end in UNITS if name.endswith(end)), "")
        if value is not None:
            key = "amplitude" if ending == name else name.removesuffix(ending)
            yield f"{key} = {written(value, UNITS.get(ending, ''))}"


def machine(name, **changes):
    """Return a case's file and its expected figures. A change is a table of settings to merge."""
    ((given, expected),) = cases(name)
    speeds = ("rated_rad_s", "minimum_rad_s", "maximum_rad_s")
    tables = {"speed": {key: given.get(key) for key in speeds}, "sensor": {"wheel": 120}}
    tables |= _shaft(given) if name.startswith("L") else _train(given)
    for table, change in changes.items():
        tables[table] = tables.get(table, {}) | change
    return "".join(f"{line}\n" for line in lines(tables)), expected


def _shaft(given):
    shaft = {key: given[key] for key in ("material", "sections", "masses")}
    shaft["bearings"] = [
        bearing
        if len(rows := bearing["coefficients"]) > 1
        else {"at_m": bearing["at_m"], **rows[0]}
        for bearing in given["bearings"]
    ]
    loads = {"unbalance": given["unbalances"], "cross_coupling": given["cross_couplings"]}
    return {"shaft": shaft | loads | {"probe_m": given["probe_at_m"]}}


def _train(given):
    tables = {"train": {"station": given["stations"], "order": given["orders"]}}
    if engine := given["engine"]:
        cylinders = engine.pop("cylinders")
        del engine["highest_order"]
        firing = [each["firing_angle_rad"] for each in cylinders]
        tables["engine"] = engine | {"cylinders": len(firing), "firing_angles_rad": firing}
        for station in given["stations"]:
            own = [n for n, each in enumerate(cylinders, 1) if each["station"] == station["name"]]
            station["cylinders"] = own
    return tables
