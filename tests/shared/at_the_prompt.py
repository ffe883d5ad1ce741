"""Type the examples of docs/library.md at a MicroPython prompt, which has no doctest."""


def mistakes(examples):
    """Run each (source, printed), and return a line for each that prints something else."""
    names, found = {}, []
    for source, expected in examples:
        try:
            printed = repr(eval(source, names)) if expected else exec(source, names) or ""
        except ValueError as error:
            printed = f"ValueError: {error}"
        if printed != expected:
            found.append(f"{source} gave {printed}")
    return found
