import os
import uuid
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
def abroad():
    return _shared("extra/abroad")


@pytest.fixture(scope="session")
def reference():
    return _shared("reference/prism2")


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """The URL of an empty store: a SQLite file, then a schema of its own at TEST_POSTGRES_URL."""
    if request.param == "sqlite":
        yield f"sqlite:///{tmp_path / 'store' / 'prism.db'}"
        return
    if not os.environ.get("TEST_POSTGRES_URL"):
        pytest.skip("needs a PostgreSQL server: set TEST_POSTGRES_URL")
    from sqlalchemy import NullPool, create_engine, make_url

    url = make_url(os.environ["TEST_POSTGRES_URL"]).set(drivername="postgresql+psycopg")
    server = create_engine(url, isolation_level="AUTOCOMMIT", poolclass=NullPool)
    schema = f"test_{uuid.uuid4().hex}"
    with server.connect() as connection:
        connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
    yield url.update_query_dict({"options": f"-csearch_path={schema}"}).render_as_string(hide_password=False)
    with server.connect() as connection:
        connection.exec_driver_sql(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture
def store(database_url):
    """An engine on an empty, migrated store, of each kind in turn."""
    from prism.db.database import open_database

    engine = open_database(database_url)
    yield engine
    engine.dispose()


@pytest.fixture
def mailbox(tmp_path):
    """A real SMTP server on the loopback address; its `settings` lead to it."""
    from tests.smtp_server import smtp_server

    with smtp_server(tmp_path) as mailbox:
        yield mailbox


@pytest.fixture(scope="session")
def dynare():
    from tests.dynare import dynare_installed, run_dynare

    if not dynare_installed():
        pytest.skip("needs Dynare: apt-get install dynare")
    return run_dynare


def pytest_collection_modifyitems(items):
    """The scheduler's tests are the longest. Started last, they would leave the other cores idle."""
    items.sort(key=lambda item: item.path.parent.name != "scheduler")
