"""What each column of a text recording is for, judged by its heading and its first values."""

import re

import numpy as np

from rimguard_host.errors import InputError
from rimguard_host.recordings.clock import seconds_per
from rimguard_host.recordings.options import Kind
from rimguard_host.textfiles.headings import fold, has_word, speaks_of_time, words
from rimguard_host.textfiles.layout import Column
from rimguard_host.textfiles.table import Floats, Table
from rimguard_host.units.numbers import split_number

_PERIOD = re.compile(
    r"\b(period[eo]?s?|periodendauer|interval(le?|o)?s?|dt|δt|delta|diff"
    r"|tooth ?time|between|since (last|previous)|okres|период)\b"
)
_COUNTER = re.compile(r"(index|idx|n|no|nr|number|count(er)?|row|sequence|sample|tooth|edge) ?")
_COUNT = re.compile(
    r"\b(count(s|er)?|cnt|(im)?puls(es?|ions)|edges|teeth|revolutions|rotations?|turns|total"
    r"|zahler(stand)?|anzahl|compteur|tours)\b"
)
# Remarks, and the settings that instruments write among the headings.
_NO_SIGNAL = re.compile(
    r"\b(comments?|notes?|remarks?|kommentar|bemerkung|commentaires?|start|increment|x_value)\b|="
)
_MEASUREMENT = re.compile(
    r"\b(rpm|tr min|u min|1 min|rad s|k?hz|speed|vitesse|drehzahl|frequency|angle|deg|torque)\b"
)
_PICKUP = re.compile(r"\b(sensor|pick ?up|probe|signal|pulses?|capteur|geber)\b")
_SPEED_SENSOR = r"tach\w*|crank\w*|hall|encoder|keyphasor|mpu"
_HIGH_WORDS = {"true", "vrai", "wahr", "high", "hi", "h", "on", "rising", "rise", "r"}
_LOW_WORDS = {"false", "faux", "falsch", "low", "lo", "l", "off", "falling", "fall", "f"}
_VOLTS = re.compile(r"\b(m?v|volts?)\b")
_VOLTAGE = re.compile(rf"{_VOLTS.pattern}|\b(voltage|ampl(itude)?|adc|ch(annel)? \d+)\b")
_OTHER_UNIT = re.compile(r"ticks?|counts?|cycles?|clocks?|samples?|h|hours?|days?|\ws")
_FACTOR = re.compile(r"(\b|[_x])10+(?!\d| ?k?hz)|\d ?[mμun]?s\b|\d\.\d|e-\d|1/|[?\ufffd]")


def _text(column: Column) -> str:
    return " ".join(words(f"{column.heading.label} {column.heading.unit_below}"))


def names_periods(column: Column) -> bool:
    return bool(_PERIOD.search(_text(column))) and not _VOLTS.search(_text(column))


def names_tooth_log(column: Column) -> bool:
    return _text(column).replace(" ", "").startswith("toothtime")


def names_composite_log(column: Column) -> bool:
    """An engine controller's composite log has the crank signal beside flags and periods."""
    return fold(column.title) == "prilevel"


def names_time(column: Column) -> bool:
    return speaks_of_time(_text(column)) and not names_periods(column)


def names_pickup(title: str) -> bool:
    return bool(_PICKUP.search(" ".join(words(title)))) or has_word(title, _SPEED_SENSOR)


def _names_measurement(column: Column) -> bool:
    return bool(_MEASUREMENT.search(_text(column))) and not _VOLTAGE.search(_text(column))


def is_measurement(column: Column) -> bool:
    """Whether the column holds a result, such as a speed, and not the pulses behind it."""
    is_square = len(set(column.first_values)) <= 2 and 0 in column.first_values
    is_pickup = _PICKUP.search(_text(column)) and not column.heading.stated_units
    return _names_measurement(column) and not is_square and not is_pickup


def time_unit(column: Column) -> tuple[str, float] | None:
    """Return the unit of time that a heading gives, as written and in seconds."""
    heading = column.heading
    for text in (*heading.stated_units, heading.name):
        if units := {word: seconds for word in words(text) if (seconds := seconds_per(word))}:
            has_factor = _FACTOR.search(fold(f"{heading.label} {heading.unit_below}"))
            return None if has_factor or len(set(units.values())) > 1 else units.popitem()
    return None


def has_unknown_unit(column: Column) -> bool:
    """Whether a heading speaks of a unit although `time_unit` finds none."""
    return bool(column.heading.stated_units) or any(
        seconds_per(word) or _OTHER_UNIT.fullmatch(word) for word in words(column.heading.name)
    )


def is_like_time(column: Column) -> bool:
    """Whether the column is a clock of some kind. A name is not enough: S1 may be a signal."""
    always_rises = (np.diff(column.first_values) > 0).all()
    return _mostly_rises(column) and bool(names_time(column) or time_unit(column) or always_rises)


def refuse_levels_in_words(table: Table) -> None:
    """Left aside as a remark, such a column would make edges of both directions count."""
    for title, texts in table.layout.other_columns.items():
        if texts & _HIGH_WORDS and texts & _LOW_WORDS:
            raise InputError(
                f"{table.path}: {title!r} holds levels in words. Write them as 0 and 1,"
                " or give --kind times if every row is a tooth."
            )


def numbers_rows(column: Column) -> bool:
    return bool((np.diff(column.first_values) == 1).all())


def _is_headed_as_time(column: Column) -> bool:
    return bool(names_time(column) or names_periods(column) or time_unit(column))


def is_counter(column: Column) -> bool:
    """Whether the column only numbers the rows or the teeth."""
    values = column.first_values
    if len(values) < 3 or _is_headed_as_time(column):
        return False
    counts_up = np.diff(values) == 1
    is_named = _COUNTER.fullmatch(" ".join(words(column.heading.name)[:1]))
    return bool(counts_up.all() or (is_named and values.max() > 1 and counts_up.mean() > 0.5))


def may_be_count(column: Column) -> bool:
    """Whether it holds whole numbers that never fall, but for a counter's wrapping."""
    rises, is_whole = np.diff(column.first_values), not (column.first_values % 1).any()
    only_wraps = ((rises >= 0) | (rises < -100)).all() and (rises < 0).sum() <= len(rises) // 4
    return bool(len(rises) and is_whole and only_wraps and not _is_headed_as_time(column))


def names_count(column: Column) -> bool:
    text = _text(column)
    return bool(_COUNT.search(text)) and "adc" not in text and not _MEASUREMENT.search(text)


def names_edges(column: Column) -> bool:
    return has_word(column.title, "edges?|tooth|teeth")


def names_a_reading(title: str) -> bool:
    """Whether it is a pickup's signal or a result, beside which a row is a sample."""
    return names_pickup(title) or bool(_MEASUREMENT.search(" ".join(words(title))))


def may_number_samples(column: Column) -> bool:
    first_word = " ".join(words(column.heading.name)[:1])
    return not first_word or bool(_COUNTER.fullmatch(first_word)) or has_unknown_unit(column)


def names_a_clock(column: Column) -> bool:
    return bool(names_time(column) or time_unit(column) or may_number_samples(column))


def is_even(column: Column) -> bool:
    """Whether its steps are a sampler's: all alike, but for the rounding of the last digit."""
    steps = np.diff(column.first_values)
    is_rounded = len(steps) > 20 and len(np.unique(np.round(steps / (steps.max() or 1), 4))) <= 2
    is_near = len(steps) > 1 and np.ptp(steps) <= (0.26 if is_rounded else 1e-3) * steps.max()
    return bool(is_near)


def rival_clock(table: Table, time: Column) -> Column | None:
    """Return another column that rises as evenly as a clock, and is no copy and no row number."""
    for column in table.columns:
        if column is time or names_time(column) or time_unit(column) or is_counter(column):
            continue
        is_count = names_count(column) or (may_be_count(column) and not numbers_rows(time))
        if is_like_time(column) and is_even(column) and not is_count:
            return column
    return None


def unread_columns(table: Table) -> list[str]:
    """Return the titles of those that could be a signal, but are empty or mostly not numbers."""
    titles = [
        title
        for title, texts in table.layout.other_columns.items()
        if not texts or (not title.startswith("column ") and _are_partly_numbers(texts))
    ]
    titles += [column.title for column in table.columns if not column.sample]
    if len(table.columns) == 1:  # With no separator in its rows, its header was not split.
        names = re.split(r"[,;\t]", table.columns[0].heading.name)[1:]
        titles += [name.strip() for name in names if words(name) and not _has_time_unit(name)]
    return [title for title in titles if not _NO_SIGNAL.search(fold(title))]


def _are_partly_numbers(texts: set[str]) -> bool:
    numbers = [number for number in map(split_number, texts) if number and not number.unit]
    return len(numbers) >= min(len(texts) / 2, 5)


def _has_time_unit(text: str) -> bool:
    return any(map(seconds_per, words(text)))


def find_time_column(columns: list[Column]) -> Column | None:
    """Return the column that is named as time, else one in units of time, else one that rises."""
    columns = [column for column in columns if set(column.first_values) != {0, 1}] or columns
    named = [column for column in columns if names_time(column)]
    named.sort(key=lambda column: not _mostly_rises(column))
    plain = [column for column in named if fold(column.heading.name) == "time"]
    in_time_units = [c for c in columns if time_unit(c) and _mostly_rises(c)]
    rising = [c for c in columns[:1] + columns[-1:] if _mostly_rises(c)]
    return next(iter(plain or named or in_time_units or rising), None)


def _unpadded(values: Floats) -> Floats:
    """Leave out the zeros with which a logger fills the rest of its buffer."""
    logged = np.trim_zeros(values, "b")
    return logged if len(logged) > 2 and logged[1:].all() else values


def _mostly_rises(column: Column) -> bool:
    """Whether it looks like time, allowing for faults that are better reported by their line."""
    values = _unpadded(column.first_values)
    if len(set(values)) <= 2 < len(values):
        return False
    rises, falls = np.sum(values[1:] > values[:-1]), np.sum(values[1:] < values[:-1])
    text = _text(column)
    is_signal = _VOLTAGE.search(text) or names_periods(column) or _names_measurement(column)
    return bool(not is_signal and rises > len(values) / 4 and falls <= max(1, rises / 20) < rises)


def lone_column_kind(table: Table, column: Column) -> Kind | None:
    """Return whether the only column holds times or periods; None if it holds samples."""
    if names_periods(column):
        return Kind.PERIODS
    if names_time(column):
        return Kind.TIMES
    values = _unpadded(column.first_values)
    is_logic = np.isin(values, (0, 1)).all()
    if is_logic or _VOLTAGE.search(_text(column)) or _names_measurement(column):
        return None
    if _PICKUP.search(_text(column)) and not time_unit(column):
        return None
    never_falls = (values[1:] >= values[:-1]).all() and values[-1] > values[0]
    if not never_falls and not _mostly_rises(column):
        return Kind.PERIODS if values.min() > 0 or time_unit(column) else None
    if values[0] <= 0 or values[0] > 1e9 or "edge" in _text(column):
        return Kind.TIMES  # No period is nil, or as long as a Unix time.
    if clocks := list(filter(speaks_of_time, table.layout.other_columns)):
        raise InputError(
            f"{table.path}: {clocks[0]!r} holds no plain numbers, and dates and times of day are"
            " not read. Export the time in seconds from the start."
        )
    raise InputError(
        f"{table.path}: a lone rising column may be edge times or the periods of a coast-down."
        " Give --kind times or --kind periods, or head it 'time_s' or 'period_s'."
    )
