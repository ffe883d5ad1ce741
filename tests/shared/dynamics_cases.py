"""Worked cases from ROSS 2.3.0 (L1 to L6) and openTorsion 0.3.2 (T1 to T6), with their sources."""

import json

FILE = __file__.rsplit(".", 1)[0] + ".jsonl"


def cases(prefix):
    """Yield each (input, expected), one at a time so that they fit in a Pico's heap."""
    with open(FILE) as lines:
        for line in lines:
            if line.startswith('{"id":"' + prefix):
                case = json.loads(line)
                yield case["input"], case["expected"]


def damped_shaft(given):
    from rimguard.formulas.damped_shaft import DampedShaft
    from rimguard.formulas.shaft import Shaft

    material = given["material"]
    shaft = Shaft(
        [(each["length_m"], each["diameter_m"], each["bore_m"]) for each in given["sections"]],
        [(bearing["at_m"], None) for bearing in given["bearings"]],
        [
            (m["at_m"], m["mass_kg"], m["polar_inertia_kg_m2"], m["diametral_inertia_kg_m2"])
            for m in given["masses"]
        ],
        material["youngs_modulus_pa"],
        material["density_kg_m3"],
        material["poisson"],
    )
    tables = [
        [
            (r["speed_rad_s"] or 0, r["stiffness_n_m"], r["damping_n_s_m"])
            for r in b["coefficients"]
        ]
        for b in given["bearings"]
    ]
    couplings = [(each["at_m"], each["stiffness_n_m"]) for each in given["cross_couplings"]]
    return DampedShaft(shaft, tables, couplings)


def response(given):
    from rimguard.formulas.unbalance_response import Response

    unbalances = [(u["at_m"], u["amount_kg_m"], u["angle_rad"]) for u in given["unbalances"]]
    return Response(damped_shaft(given), unbalances, given["probe_at_m"])


def vibration(given):
    """Return it, and the names of its stations."""
    from rimguard.formulas.torsion import Link, Station, Train
    from rimguard.formulas.torsion_response import Vibration

    names, stations = [each["name"] for each in given["stations"]], []
    for each in given["stations"]:
        link = each["link"] and Link(
            names.index(each["link"]["to"]),
            each["link"]["stiffness_n_m_rad"],
            each["link"]["inertia_kg_m2"],
            each["link"]["damping_n_m_s"],
            each["link"]["loss_factor"],
        )
        stations.append(Station(each["inertia_kg_m2"], each["ratio"], each["damping_n_m_s"], link))
    shaken = Vibration(Train(stations), given["rated_rad_s"])
    if engine := given["engine"]:
        cranks = [names.index(cylinder["station"]) for cylinder in engine["cylinders"]]
        shaken.add_engine(cranks, _engine(engine), engine["highest_order"])
    for each in given["orders"]:
        figures = each["order"], each["amplitude_n_m"], each["phase_rad"], each["speed_exponent"]
        shaken.add_order(names.index(each["station"]), *figures)
    return shaken, names


def _engine(given):
    from rimguard.formulas import cycles
    from rimguard.formulas.crank import SliderCrank
    from rimguard.formulas.engine import Engine

    sizes = ("bore_m", "stroke_m", "rod_length_m", "piston_mass_kg", "rod_mass_kg")
    crank = SliderCrank(*[given[key] for key in sizes + ("rod_centre_m", "rod_inertia_kg_m2")])
    gas = given["diesel"] or given["otto"]
    cycle = cycles.diesel if given["diesel"] else cycles.otto
    heat = gas.get("cutoff_ratio") or gas["pressure_rise"]
    firing_rad = [cylinder["firing_angle_rad"] for cylinder in given["cylinders"]]
    pressure_pa = cycle(crank, gas["compression_ratio"], heat, given["strokes"])
    return Engine(
        crank, pressure_pa, len(firing_rad), given["strokes"], firing_angles_rad=firing_rad
    )
