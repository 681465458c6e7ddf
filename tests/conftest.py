import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"

# Tests get a fresh PRISM_HOME each; they share one cache of compiled code.
os.environ.setdefault("NUMBA_CACHE_DIR", str(ROOT / ".numba_cache"))


@pytest.fixture(autouse=True)
def prism_home(tmp_path, monkeypatch):
    """Keeps every test away from the user's own store and settings."""
    for name in [name for name in os.environ if name.startswith("PRISM_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PRISM_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "home"


def _shared(folder):
    if not (SHARED / folder).is_dir():
        pytest.skip(f"needs ../shared/{folder}, which may not be redistributed")
    return SHARED / folder


@pytest.fixture(scope="session")
def us_data():
    return _shared("data/us")


@pytest.fixture(scope="session")
def reference():
    return _shared("reference/prism2")
