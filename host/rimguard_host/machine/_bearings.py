"""A bearing of [shaft]: its stiffness and damping, and the life wanted of it."""

from typing import Annotated, Any, Literal

from pydantic import WrapValidator

from rimguard_host.machine import kinds
from rimguard_host.machine.fields import ANY_CASE, Table, key, quantity, rule

CrossStiffness = Annotated[float, quantity("N/m", -1e16, 1e16, "-20 MN/m")]
_Damping = Annotated[float, quantity("N*s/m", 0, 1e12, "200 kN*s/m")]
_CrossDamping = Annotated[float, quantity("N*s/m", -1e12, 1e12, "-50 kN*s/m")]


class Directions(Table):
    """The force along the first axis for a motion along the second. Spin is from x to y."""

    xx: float = key("Along x.")
    yy: float | None = key("Along y. Default: the same as xx.", None)
    xy: float = key("Along x, for a motion along y.", 0.0)
    yx: float = key("Along y, for a motion along x.", 0.0)

    @rule
    def _settle_defaults(self) -> None:
        if self.yy is None:
            self.yy = self.xx


class _Stiffnesses(Directions):
    xx: kinds.Stiffness = key("Along x.")
    yy: kinds.Stiffness | None = key("Along y. Default: the same as xx.", None)
    xy: CrossStiffness = key("Along x, for a deflection along y.", 0.0)
    yx: CrossStiffness = key("Along y, for a deflection along x.", 0.0)


class _Dampings(Directions):
    xx: _Damping = key("Along x.")
    yy: _Damping | None = key("Along y. Default: the same as xx.", None)
    xy: _CrossDamping = key("Along x, for a velocity along y.", 0.0)
    yx: _CrossDamping = key("Along y, for a velocity along x.", 0.0)


def _one_or(kind: type[Directions], one: Any) -> Any:
    """Return the type of one quantity or a table, with the mistakes of only what was written."""

    def read(value: object, _: Any) -> object:
        if isinstance(value, dict):
            return kind.model_validate(value)
        return one.__metadata__[0].func(value)

    return Annotated[one | kind, WrapValidator(read)]


_AnyStiffness: Any = _one_or(_Stiffnesses, kinds.Stiffness)
_AnyDamping: Any = _one_or(_Dampings, _Damping)


def _in_full(kind: type[Directions], value: Any) -> Any:
    if isinstance(value, Directions):
        return value
    return kind.model_construct(xx=value or 0.0, yy=value or 0.0)


class Coefficients(Table):
    speed_rad_s: Annotated[float, quantity("rad/s", 0, 2e5, "3000 rpm")] = key("The shaft's own.")
    stiffness_n_m: _AnyStiffness = key("One figure, or { xx, yy, xy, yx }.")
    damping_n_s_m: _AnyDamping | None = key("One figure, or { xx, yy, xy, yx }.", None)

    @rule
    def spell_out(self) -> None:
        self.stiffness_n_m = _in_full(_Stiffnesses, self.stiffness_n_m)
        self.damping_n_s_m = _in_full(_Dampings, self.damping_n_s_m)

    def damps(self) -> bool:
        return any(vars(self.damping_n_s_m).values())


def _one_row(stiffness: Any, damping: Any) -> Coefficients:
    """Return the row that holds at every speed."""
    row = Coefficients.model_construct(
        speed_rad_s=0.0, stiffness_n_m=stiffness, damping_n_s_m=damping
    )
    row.spell_out()
    return row


def _plain_stiffness_n_m(rows: list[Coefficients]) -> float | None:
    """Return the one stiffness that these rows come to, if they have nothing else."""
    direct = {figure for row in rows for figure in (row.stiffness_n_m.xx, row.stiffness_n_m.yy)}
    more = any(row.damps() or row.stiffness_n_m.xy or row.stiffness_n_m.yx for row in rows)
    return direct.pop() if len(direct) == 1 and not more else None


class Bearing(Table):
    at_m: kinds.LengthOrZero = key("From the left end of the shaft.")
    stiffness_n_m: _AnyStiffness | None = key(
        "Radial, with its pedestal: one figure, or { xx, yy, xy, yx }. Default: rigid.", None
    )
    damping_n_s_m: _AnyDamping | None = key(
        "Radial: one figure, or { xx, yy, xy, yx }. Default: none.", None
    )
    coefficients: list[Coefficients] = key(
        "Stiffness and damping against the shaft's speed, in place of those two.",
        [],
        max_length=16,
    )
    kind: Annotated[Literal["plain", "tilting-pad", "ball", "roller"], ANY_CASE] | None = key(
        "Only plain bearings, and those of no stated kind, are checked for oil whip.", None
    )
    rating_n: kinds.Force | None = key(
        "A ball or roller bearing's basic dynamic load rating.", None
    )
    life_s: Annotated[float, quantity("s", 1, 1e11, "80000 h")] | None = key(
        "The life wanted of it at rated speed.", None
    )
    load_n: kinds.Force | None = key(
        "Its equivalent load. Default: its share of the weight.", None
    )

    @rule
    def _life_can_be_checked(self) -> None:
        wanted = self.life_s or self.rating_n or self.load_n
        if wanted and not (self.life_s and self.rating_n and self.kind in ("ball", "roller")):
            raise ValueError('a check of life needs life, rating, and kind "ball" or "roller"')

    @rule
    def _settle_coefficients(self) -> None:
        """One undamped stiffness stays as it is. Anything more becomes a table of rows."""
        stiffness, damping = self.stiffness_n_m, self.damping_n_s_m
        if self.coefficients and (stiffness or damping is not None):
            raise ValueError("coefficients already give the stiffness and damping: keep one")
        if damping is not None and not stiffness:
            raise ValueError('damping needs a stiffness beside it, like "200 MN/m"')
        rows = self.coefficients or ([_one_row(stiffness, damping)] if stiffness else [])
        rows = sorted(rows, key=lambda row: row.speed_rad_s)
        if len({row.speed_rad_s for row in rows}) < len(rows):
            raise ValueError("two rows of coefficients are at the same speed: keep one")
        if len({"damping_n_s_m" in row.given for row in self.coefficients}) > 1:
            raise ValueError("only some rows of coefficients have damping: give it in each")
        self.stiffness_n_m = plain = _plain_stiffness_n_m(rows)
        self.damping_n_s_m, self.coefficients = None, [] if plain else rows
