"""All that can keep the relay in. docs/guard.md gives the argument, and tests/proofs checks it."""
