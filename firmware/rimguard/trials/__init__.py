"""Tests that an operator runs at the board, to prove that the trip works."""

WELDED_AFTER_MS = 500
