"""Pieces of machine files for tests."""

SPEED = '[speed]\nrated = "3000 rpm"\n'
SENSOR = "[sensor]\nwheel = 60\n"
SECOND = "[second_sensor]\nwheel = 24\n"
STEEL = 'material = { density = "7850 kg/m^3", youngs_modulus = "210 GPa", poisson = 0.3 }\n'
DRIVE = '[drive]\ninertia = "1 kg*m^2"\n'
RIM = '[rim]\nouter_diameter = "400 mm"\nmaterial = "steel"\n'
ENGINE = '[engine]\ncylinders = 1\nbore = "100 mm"\nstroke = "120 mm"\nrod_length = "210 mm"\n'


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


def write(folder, text):
    path = folder / "machine.toml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def write_sensed(folder, wheel=60, more="", rated="3000 rpm", **speed):
    """Other keywords are keys of [speed]. `more` follows the wheel, under [sensor]."""
    keys = "".join(f"{key} = {value!r}\n" for key, value in speed.items())
    return write(folder, f'[speed]\nrated = "{rated}"\n{keys}[sensor]\nwheel = "{wheel}"\n{more}')
