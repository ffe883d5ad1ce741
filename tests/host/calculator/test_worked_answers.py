"""What each calculator answers, and the entries for which it has no answer."""

from math import log, pi, sqrt

import pytest

RPM = 30 / pi

# Each calculator, with an answer from a worked case or a closed form, in the units shown.
SHAFT = "--span 1m --diameter 50mm --material steel"
CYLINDER = "--bore 100mm --stroke 120mm --rod-length 210mm --speed 650rpm"
PISTON = "--bore 159.577mm --stroke 300mm"
EYE = "--flow 0.18m3/s --head 10m --speed 950rpm"
STEAM = "--pressure 16at --temperature 300°C --exhaust-pressure 4at"
RING = "--material cast-iron --diameter 385mm --bore 65mm"
BEAM_RPM = RPM * sqrt(64427.19 / 15.41344)
ANSWERS = {
    "rim-speed --diameter 27in --material cast-iron --rim-speed 25.4m/s": {"max_speed": 707.4},
    "disc-limit --diameter 1m --bore 200mm --material steel --edge-thickness 20% "
    "--allowable-stress 168.5974MPa": {"max_speed": 400 * RPM, "peak_at_radius": 100},
    "critical-speed --span 1m --diameter 20mm --material steel": {"first": 2437, "second": 9740},
    "irregularity --excess-work 455.7721J --inertia 0.501kg*m^2 --speed 650rpm": {
        "irregularity": 19.635,
        "one_part_in": 5.093,
    },
    "flywheel-size --excess-work 455.7721J --speed 650rpm --irregularity 1/20 --bore 65mm "
    "--other-inertia 0.501kg*m^2 --top-speed 2300rpm --material steel": {"inertia": 1.4664},
    "free-ring --diameter 1m --material cast-iron --stress 12kgf/mm2": {"rim_speed": 127.85},
    "spoked-wheel --radius 2.4285m --area 195.05cm2 --second-moment 8037.8cm4 --arms 6 "
    "--inner-fibre 128.5mm --outer-fibre 71.5mm --arm-area 188.49cm2 --material cast-iron "
    "--speed 140rpm --ballast 74.44%": {
        "rim_stress": 33.099,
        "joint_tension": 253432,
        "joint_moment": 6251.3,
        "max_speed": 140 * sqrt(18 / 33.099),
    },
    "rim-joint --hoop 100kN --moment 3000Nm --centroid-lever 150mm --bolt-lever 100mm": {
        "bolt_force": 180000
    },
    "split-hub --radius 1.5m --area 200cm2 --second-moment 6700cm4 --arms 6 --arm-area 80cm2 "
    "--material cast-iron --speed 15rad/s": {"bolt_force": 2 * (10597 + 14580)},
    "arm-bending --arms 6 --rim-mass 2430kg --radius 2.4285m --hub-radius 0.2m "
    "--acceleration 1rad/s^2": {"arm_force": 983.54, "root_moment": 2191.8},
    "burst-fragment --radius 2.4052m --arc 0.88rad --landing 78.33m --mark-distance 9.4m "
    "--mark-height 16.35m": {"burst_speed": 137.47},
    "balance --unbalance 2000g*mm --angle 0deg --position 0.2m --other-unbalance 3000g*mm "
    "--other-angle 120deg --other-position 0.7m --plane-b 1m": {
        "add_in_a": 1389.2,
        "angle_in_b": 289.67,
    },
    "uniform-strength --material steel --diameter 2m --speed 400rad/s "
    "--allowable-stress 25kgf/mm2": {"centre_to_edge": 12.956},
    "shrink-fit --diameter 500mm --bore 100mm --thickness 80mm --interference 0.05mm "
    "--material steel": {"pressure": 50.4, "lets_go_at": RPM * sqrt(21e6 / 80.953)},
    "shrunk-ring --material steel --hub-material steel --shaft-diameter 1050.04mm --split yes "
    "--hub-diameter 1800mm --ring-diameter 2300mm --shaft-fit 0.15mm --ring-fit 1.8mm": {
        "shaft_pressure": 70.555 * 210 / 215.746
    },
    "disc-vibration --frequency 595.238Hz --nodal-diameters 4": {"resonant_speed": 935 * RPM},
    "disc-profile --material steel --diameter 1m --inner-diameter 200mm --speed 400rad/s "
    "--edge-stress 157MPa --inner-stress 157MPa": {"inner_to_edge": 2.6117, "highest_hoop": 157},
    "bladed-rim --material steel --radius 0.4m --area 20cm2 --blade-mass 10kg --speed 300rad/s "
    "--blade-radius 0.45m": {"hoop_stress": 113.04 + 32.23},
    "disc-neck --pull 5MN --diameter 0.6m --rim-area 20cm2 --stress 150MPa --material steel": {
        "thickness": 17.684 - 4.667
    },
    f"hand-methods {SHAFT} --mass 50kg --position 0.3m": {
        "shaft_alone": 638.09 * RPM,
        "jeffcott": 296.07 * RPM,
        "dunkerley": 268.57 * RPM,
    },
    f"three-bearings {SHAFT} --second-span 0.6m": {"critical_speed": 12.098 * BEAM_RPM},
    f"overhung-shaft {SHAFT} --overhang 0.3m": {"critical_speed": 8.9775 * BEAM_RPM},
    "sag-rule --deflection 0.062mm": {"critical_speed": 3798},
    "whirl --eccentricity 0.1mm --speed 1000rpm --critical 2000rpm": {"whirl_radius": 0.1 / 3},
    "shaft-diameter --power 537kW --speed 3000rpm --bending 405Nm --material steel "
    "--allowable 16kgf/mm2": {"torque": 1709.3, "for_strength": 48.493},
    "ball-bearing --rating 2700kgf --load 45kgf --speed 1000rpm": {"life": 3.6e6},
    "plain-bearing --load 250kgf --diameter 72mm --length 150mm --clearance 0.16mm "
    "--viscosity 6.6195cP --speed 3000rpm": {"loss": 0.25301},
    "damped-disc --span 1m --diameter 500mm --material steel --mass 229.3kg --stiffness 0.5MN/m "
    "--damping 1kN*s/m": {"critical_speed": 301.8, "log_decrement": 0.1988},  # A rigid tonne.
    "two-inertias --driver 1.4543kg*m^2 --driven 2kg*m^2 --stiffness 6kN*m/rad --order 2 "
    "--amplitude 205.78N*m --speed 1500rpm": {"resonant_speed": 403.05, "coupling_torque": 9.2708},
    f"diesel-engine {CYLINDER} --cylinders 4 --compression 17 --cutoff 2.14261": {
        "excess_work": 613.63,
        "mean_torque": 217.83,
    },
    f"petrol-engine {CYLINDER} --cylinders 1 --compression 8 --pressure-rise 3 --strokes 2": {
        "mean_torque": 101325 * 9.42478e-4 * 8 / 7 * 2 * (8**0.35 - 1) / 0.35 / (2 * pi)
    },
    f"steam-engine {CYLINDER} --cylinders 1 --supply 8bar --cutoff 100% --exhaust 1bar": {
        "mean_torque": 210
    },
    "blade-pull --mass 190.125g --radius 375mm --root-area 375mm2 --speed 3000rpm": {
        "pull": 7036.7,
        "root_stress": 18.765,
    },
    "trip-bolt --mass 100g --offset 5mm --preload 45N": {"trip_speed": 300 * RPM},
    "load-loss --inertia 11kg*m^2 --power 537kW --speed 50Hz --trip-speed 3300rpm": {
        "time_to_trip": 0.20217
    },
    "governor --inertia 11kg*m^2 --power 537kW --speed 50Hz --trip-speed 3300rpm --droop 4% "
    "--delay 50ms --closing-time 0.2s": {"peak": 350.03 * RPM, "longest_response": 0.1213},
    "reduction-gear --power 116ch --input-speed 3000rpm --output-speed 960rpm --centres 165mm "
    "--factor 1.6554": {"rating_needed": 1404.9, "tooth_force": 6789.4},
    "oil-flow --heat 10.74kW --oil-in 60degC --oil-out 50degC --density 915kg/m3 "
    "--heat-capacity 2.2609kJ/kg/K": {"flow": 1.869},
    "oil-cooler --heat 10757.75W --oil-in 60°C --oil-out 50°C --water-in 15°C --water-out 45°C "
    "--overall 348.9W/(m2*K) --arrangement two-pass": {"area": 1.4538, "correction": 0.8985},
    "oil-cooler --heat 15kW --oil-in 65°C --oil-out 50°C --water-in 25°C --water-out 35°C "
    "--overall 340W/(m2*K)": {"mean_difference": (30 - 25) / log(30 / 25)},
    "runaway --jet-speed 725m/s --nozzle-angle 14.1667deg --blade-radius 0.35m --rows 2": {
        "runaway_speed": 1004.2 * RPM
    },
    "pump-suction --bore 0.2m --stroke 1m --pipe-bore 0.2m --pipe-length 1m --lift 6.584593m": {
        "max_speed": 60
    },
    f"pump-delivery {PISTON} --pipe-bore 112.838mm --pipe-length 30m --height 20m "
    "--crank-to-rod 0 --vapour 0m": {"max_speed": 5.7488 * RPM},
    f"pump-valve {PISTON} --perimeter 0.6m --valve-area 150cm2 --speed 60rpm": {"lift": 11.802},
    f"air-vessel {PISTON} --speed 60rpm --deliveries 2 --exponent 1": {
        "flow": 43.2,
        "air_volume": 6 * 8.4205,
    },
    "affinity --flow 1300m3/h --head 10m --power 116ch --speed 950rpm --new-speed 900rpm": {
        "head": 8.9751,
        "power": 72.543,
    },
    "cavitation --inflow 3.38m/s --blade-speed 14m/s --speed 950rpm --available-head 2.19m": {
        "head_needed": 2.7
    },
    "gear-pump --diameter 48mm --module 2.4mm --width 15.5mm --speed 3000rpm": {"flow": 1.918},
    "compressor --bore 159.577mm --stroke 500mm --speed 60rpm --inlet 1bar --outlet 7bar": {
        "filling": 84.927,
        "power": 2.2104,
        "isothermal_power": 1.6526,
    },
    "receiver-test --volume 2m3 --time 2min --start-pressure 1bar --start-temp 16.85°C "
    "--end-pressure 7bar --end-temp 310K": {"free_air": 326.45},
    "pipe-loss --flow 1300m3/h --bore 500mm --length 8.5m --fittings 1.31": {"loss": 0.27498},
    "pump-duty --flow 1300m3/h --lift 17m --losses 2.5m --exit-speed 3.8m/s --efficiency 86%": {
        "shaft_power": 83.328
    },
    f"impeller {EYE} --diameter 330mm --width 47mm --eye 280mm --hub 100mm": {
        "exit_whirl": 6.6381,
        "exit_meridian": 3.843,
        "eye_speed": 3.3841,
    },
    f"specific-speed {EYE} --available-head 2.19m": {
        "specific_speed": 261.61,
        "highest_allowed": 202.64,
    },
    "volute --flow 0.36m3/s --diameter 330mm --exit-whirl 6.45m/s": {"bore_at_180": 249.87},
    "wear-ring --flow 0.36m3/s --speed 100rad/s --diameter 330mm --exit-whirl 6.65m/s --grooves 2 "
    "--ring-diameter 282mm --clearance 0.3mm --length 34mm": {
        "head_across": 7.998,
        "leak": 3600 * 0.00106457 * 1.5 * 282 / 306,
    },
    "suction-limit --speed 950rpm --lift 7m --suction-loss 0.316m --head-needed 2.6976m "
    "--vapour 0.1494m": {"max_speed": 976, "head_available": 2.8646},
    "pump-on-lift --flow 1300m3/h --head 20.235m --speed 950rpm --lift 17m --new-speed 1045rpm "
    "--shut-off-head 25.294m": {"flow": 1665, "head": 22.307},
    "pump-as-brake --speed 3000rpm --runaway-speed 9471rpm --power 537kW --pump-power 87kW": {
        "settles_at": 5694
    },
    f"trapped-steam {STEAM} --volume 10L": {"drop": 301.42, "inlet_volume": 0.16192},
    f"nozzle {STEAM} --flow 2.8kg/s --coefficient 0.94": {
        "throat_area": 13.48,
        "jet_speed": 729.8,
    },
    f"wide-open {STEAM} --throat-area 13.48cm2 --efficiency 70%": {"flow": 10080, "power": 590.8},
    f"steam-rate {STEAM} --power 450kW --efficiency 70%": {"steam_rate": 3600 / 301.42 / 0.7},
    "impulse-wheel --jet-speed 725m/s --nozzle-angle 14.1667deg --blade-radius 0.35m --speed 50Hz "
    "--flow 2.165kg/s --first-row 0.935 --guide-row 0.925 --second-row 0.91": {
        "power": 410.11,
        "runaway_speed": 9471,
    },
    "gland --pressure 16at --temperature 300°C --rings 6 --diameter 84mm --clearance 0.1mm": {
        "leak": 3600 * 0.029275 * sqrt(0.17 / 0.16192),
        "exact_below": 4.87,
    },
    f"rayleigh {SHAFT} --mass 0kg --position 0.5m": {"critical_speed": 9.877 * BEAM_RPM * 0.9979},
    f"tache-lumps {SHAFT} --mass 1g --position 0.5m": {"at_joints": 638.09 * RPM},
    f"clamped-shaft {SHAFT} --mass 50kg --position 0.5m": {
        "both_pinned": RPM * sqrt(48 * 64427.19 / 50),
        "left_clamped": RPM * sqrt(768 / 7 * 64427.19 / 50),
        "both_clamped": RPM * sqrt(192 * 64427.19 / 50),
    },
    f"ring-inertia {RING} --width 61.434mm": {"inertia": 0.9533, "mass": 50.026},
    f"ring-width {RING} --inertia 0.9533kg*m^2": {"width": 61.434, "mass": 50.026},
    "rim-size --inertia PD2=4000kgf*m^2 --diameter 2m --rim-width 300mm --material cast-iron": {
        "inner_diameter": 2000 * (1 - 900 / (pi / 2 * 7200 * 0.3)) ** 0.25
    },
    "pulley --belt-width 200mm --diameter 2m": {"width": 264, "least_thickness": 20},
    "wheel-shares --material steel --mass 40kg --bore 0mm --hub-diameter 0.1m --web-diameter 0.3m "
    "--diameter 0.4m --hub-share 10% --web-share 40%": {
        "inertia": (4 * 0.01 + 16 * 0.1 + 20 * 0.25) / 8,
        "rim_width": 1000 * 20 / (7850 * pi / 4 * 0.07),
    },
    "fit-for-torque --torque 3800Nm --diameter 500mm --bore 100mm --thickness 80mm "
    "--material steel": {"interference": 0.05},
    "torsion-diameter --power 98.175kW --speed 100rad/s --allowable-shear 40MPa": {"diameter": 50},
    "pump-size --flow 43.2m3/h --stroke 300mm --speed 60rpm --deliveries 2 --efficiency 100%": {
        "bore": 159.577,
        "valve_perimeter": 445.7,
    },
    "valve-seat --pressure 14.7bar --valve-area 150cm2 --perimeter 0.6m": {"least_width": 2.5},
    "compressor-size --free-air 0.048m3/s --speed 300rpm --deliveries 2": {
        "bore": 159.577,
        "stroke": 300,
    },
    "heavy-spot --forward-mark 30deg --reverse-mark 90deg --above-resonance yes": {
        "heavy_spot": 240
    },
    "balance-beam --arm 0.5m --at-0 50g --at-90 70g --at-180 50g --at-270 30g": {
        "unbalance": 10000,
        "heaviest_at": 90,
    },
    "scaled-disc --model-frequency 1kHz --model-diameter 0.2m --model-material steel "
    "--diameter 0.8m --material cast-iron": {"frequency": 250 * sqrt(0.5 * 7850 / 7200)},
    f"true-filling --free-air 16.2m3/h {PISTON} --speed 60rpm": {"filling": 75},
    "starting-time --head 60m --flow 1m3/s --length 200m --diameter 800mm": {
        "starting_time": 200 * 1.9894 / 9.80665 / 60
    },
    "water-hammer --head 60m --starting-time 1s --closing-time 4s --friction 0": {
        "highest_head": 60 * (1 + 1 / 32 + sqrt(1 / 16 + 1 / 1024))
    },
    # A column so short that the gate's time is that of constant torque: 2 x (50 / 20 - 0.5) s.
    "closing-time --head 60m --allowable-head 90m --starting-time 1ms --inertia 1kg*m^2 "
    "--power 2kW --speed 100rad/s --trip-speed 110rad/s --max-speed 160rad/s --delay 0.5s "
    "--friction 0": {"longest": 4},
}


@pytest.mark.parametrize("line", ANSWERS, ids=lambda line: line.split()[0])
def test_worked_answers(rimguard, line):
    outputs = rimguard("calc", *line.split(), "--json").json["outputs"]
    within = 0.004 if STEAM in line else 0.002  # The fit to the steam tables has that error.
    for name, expected in ANSWERS[line].items():
        assert outputs[name]["value"] == pytest.approx(expected, rel=within)


def test_every_calculator_is_listed_and_has_a_worked_answer(rimguard):
    names = list(dict.fromkeys(line.split()[0] for line in ANSWERS))
    assert [each["name"] for each in rimguard("calc", "--json").json["calculators"]] == names
    listing = rimguard("calc").out
    assert all(f"  {name} " in listing for name in names)


@pytest.mark.parametrize(
    ("typed", "named"),
    [
        ("true-filling --free-air 40m3/h --bore 160mm --stroke 300mm --speed 60rpm", "deliveries"),
        (
            "clamped-shaft --span 1m --diameter 50mm --material steel --mass 1kg --position 0.5m",
            "critical-speed",
        ),
        (
            "impeller --flow 648m3/h --head 100m --speed 950rpm --diameter 330mm --width 47mm"
            " --eye 280mm",
            "--diameter",
        ),
        (
            "nozzle --pressure 16bar --temperature 300degC --exhaust-pressure 4bar --flow 8t/h"
            " --exit-volume 0.162m3/kg",
            "--exit-volume",
        ),
    ],
)
def test_entries_with_an_impossible_answer_are_refused(rimguard, typed, named):
    outcome = rimguard("calc", *typed.split())
    assert outcome.status == 2 and named in outcome.err


def test_a_web_in_hoop_compression_shows_its_worst_stress(rimguard):
    typed = "--material steel --diameter 500mm --inner-diameter 150mm --speed 6000rpm"
    stresses = "--edge-stress 20MPa --inner-stress 200MPa"
    found = rimguard("calc", "disc-profile", *f"{typed} {stresses} --json".split()).json["outputs"]
    assert found["lowest_hoop"]["value"] == pytest.approx(-151, abs=2)  # Integrated by hand.
    assert found["tresca_stress"]["value"] == pytest.approx(351, abs=2)
