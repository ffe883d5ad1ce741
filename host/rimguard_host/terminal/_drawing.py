"""The plots and the plain tables that the views of a run are made of."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import plotext
from rich.table import Table
from rich.text import Text

from rimguard_host.terminal import out

_WIDEST_PLOT = 110


@contextmanager
def plot(title: str, rows: int) -> Iterator[None]:
    """Print what is drawn with plotext inside the block."""
    plotext.clear_figure()
    plotext.limit_size(False, False)
    plotext.plot_size(min(out.width, _WIDEST_PLOT), rows)
    plotext.theme("clear")
    plotext.title(title)
    yield
    out.print(Text.from_ansi(plotext.build().rstrip()), no_wrap=True)


def print_rows(rows: Iterable[tuple[str, str]]) -> None:
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    for row in rows:
        table.add_row(*row)
    out.print(table)
