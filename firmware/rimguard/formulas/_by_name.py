"""A material that is given by its name. It is apart, so that a monitor need not load it."""

from rimguard.formulas import materials


def material(given: object, name: str) -> materials.Material:
    """Return the Material that an argument of this name calls for, or refuse that argument."""
    if not isinstance(given, str):
        raise ValueError(f"{name} must be a Material or its name")
    is_figure = not name.endswith("material")
    if is_figure and given.replace(".", "").strip().isdigit():  # "7075" may be a figure as text.
        raise ValueError(name + ' must be a number, or a grade written as material("4140")')
    try:
        return materials.material(given)
    except ValueError as error:
        wanted = " must be a number in SI, or" if is_figure else " must be"
        raise ValueError(str(error).replace("material must be", name + wanted, 1)) from None
