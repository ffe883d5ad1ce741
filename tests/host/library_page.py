"""The examples of docs/library.md."""

import doctest

from repository import ROOT

PAGE = (ROOT / "docs/library.md").read_text(encoding="utf-8").replace("```", "")
FORMULAS_PART = PAGE.split("## A whole machine")[0]
GUARD_PART = "## The guard" + PAGE.split("## The guard")[1]


def examples(text):
    """Return each one's source and the last line that it prints, for `at_the_prompt`."""
    return [
        (each.source.strip() + "\n" * (not each.want), each.want.strip().rpartition("\n")[2])
        for each in doctest.DocTestParser().get_examples(text)
    ]
