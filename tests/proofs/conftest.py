import pytest

from rimguard.guard.kernel import ceiling
from symbolic import Word


@pytest.fixture
def viper_casts(monkeypatch):
    """In viper `int(x)` is only a cast, so it must let an unknown through."""
    monkeypatch.setattr(ceiling, "int", lambda x: x if type(x) is Word else int(x), raising=False)
