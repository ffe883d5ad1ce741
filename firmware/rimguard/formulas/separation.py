"""How far a peak of the unbalance response must keep from the running range.

It follows public descriptions of API 684, not the standard itself.
"""

from rimguard.formulas import require

_CRITICALLY_DAMPED = 2.5
_MOST_BELOW, _MORE_ABOVE = 0.16, 0.1


def required_margin(amplification: "float | None", above: bool) -> float:
    """Return the gap as a share of the nearer end of the running range.

    With b = 17 (1 - 1 / (AF - 1.5)) in %: the lesser of 16 and b below the range, and of 26 and 10
    + b above it. Under an AF of 2.5 it needs none, and an unknown AF needs all. Valid for a stable
    rotor. Source: public descriptions of API 684.

    >>> round(required_margin(9.68, above=False), 3), required_margin(2.4, above=True)
    (0.149, 0.0)
    """
    require.positive_if_given(amplification=amplification)
    if amplification and amplification < _CRITICALLY_DAMPED:
        return 0.0
    share = 1 - 1 / (amplification - 1.5) if amplification else 1
    return min(0.17 * share, _MOST_BELOW) + _MORE_ABOVE * above
