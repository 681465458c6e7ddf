import json

import pytest
from threadpoolctl import threadpool_limits

from tests.release import pinned


@pytest.fixture(autouse=True)
def one_thread():
    """On a busy machine, BLAS threads spend far longer waiting for each other than working."""
    import scipy.linalg  # noqa: F401 (its BLAS must be loaded to be limited)

    with threadpool_limits(1):
        yield


@pytest.fixture(params=pinned.RELEASES)
def release(request):
    return request.param


@pytest.fixture
def surface(release):
    return pinned.SURFACES[release]


@pytest.fixture
def answers(release):
    return json.loads(pinned.files(release)["answers.json"])


@pytest.fixture
def released(release, prism_home):
    """PRISM_HOME holds the release's store."""
    prism_home.mkdir()
    (prism_home / "prism.db").write_bytes(pinned.files(release)["prism.db"])


@pytest.fixture
def inputs(release, tmp_path):
    """The current folder holds the backup, the small model, and an untouched copy of the store."""
    return pinned.unpack(release, tmp_path)
