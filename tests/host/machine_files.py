"""Pieces of machine files for tests."""

SPEED = '[speed]\nrated = "3000 rpm"\n'
SENSOR = "[sensor]\nwheel = 60\n"
SECOND = "[second_sensor]\nwheel = 24\n"
STEEL = 'material = { density = "7850 kg/m^3", youngs_modulus = "210 GPa", poisson = 0.3 }\n'
DRIVE = '[drive]\ninertia = "1 kg*m^2"\n'
RIM = '[rim]\nouter_diameter = "400 mm"\nmaterial = "steel"\n'
ENGINE = '[engine]\ncylinders = 1\nbore = "100 mm"\nstroke = "120 mm"\nrod_length = "210 mm"\n'
MOTOR = '[drive]\ninertia = "0.25 kg*m^2"\npower = "11 kW"\n'
VALVE = 'shutoff_delay = "300 ms"\nclosing_time = "100 ms"\n'
DIESEL = ENGINE + "diesel = { compression_ratio = 17, cutoff_ratio = 2 }\n"
WHEEL = (
    '[spoked_wheel]\nmaterial = "cast iron"\nradius = "1 m"\narea = "100 cm^2"\n'
    'second_moment = "833 cm^4"\ninner_fibre = "5 cm"\nouter_fibre = "5 cm"\n'
    'arms = { count = 6, area = "50 cm^2" }\n'
)


def disc(bore="100 mm", more=""):
    return (
        f'[[disc]]\n{STEEL}allowable_stress = "200 MPa"\nbore = "{bore}"\n'
        f'rings = [{{ outer_diameter = "500 mm", thickness = "40 mm" }}]\n{more}\n'
    )


def shaft(bearing="", more=""):
    """A pinned steel shaft, 1 m by 20 mm."""
    return (
        f'[shaft]\n{STEEL}theory = "euler-bernoulli"\n'
        'sections = [{ length = "1 m", diameter = "20 mm" }]\n'
        f'bearings = [{{ at = "0 m" {bearing} }}, {{ at = "1 m" {bearing} }}]\n{more}\n'
    )


def limit(speed, more=""):
    return f'[[limit]]\npart = "alternator"\nspeed = "{speed}"\n{more}\n'


def thick_shaft(diameter="50 mm", bearings='{ at = "0 m" }, { at = "1 m" }', more=""):
    return (
        f'[shaft]\nsections = [{{ length = "1 m", diameter = "{diameter}" }}]\nmaterial = "steel"'
        f"\nbearings = [{bearings}]\n{more}\n"
    )


def write(folder, text):
    path = folder / "machine.toml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def write_sensed(folder, wheel=60, more="", rated="3000 rpm", **speed):
    """Other keywords are keys of [speed]. `more` follows the wheel, under [sensor]."""
    keys = "".join(f"{key} = {value!r}\n" for key, value in speed.items())
    return write(folder, f'[speed]\nrated = "{rated}"\n{keys}[sensor]\nwheel = "{wheel}"\n{more}')
