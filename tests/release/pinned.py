"""What scripts/pin_release.py recorded of each release."""

import io
import json
import tarfile
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from tests.release import usage
from tests.release.usage import output_of

HERE = Path(__file__).parent
RELEASES = ("0.1", "0.2")
SURFACES = {release: json.loads((HERE / release / "surface.json").read_text()) for release in RELEASES}
EXACT = {"rtol": 0, "atol": 1e-8}


def only(*releases):
    """Otherwise a test that uses a release's fixtures runs for every release."""
    return pytest.mark.parametrize("release", releases)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@cache
def files(release, archive="store.tar.xz"):
    """The store, its backup, the release's answers about them, and a small model with its inputs."""
    with tarfile.open(HERE / release / archive) as packed:
        return {member.name: packed.extractfile(member).read() for member in packed}


@cache
def versions(release):
    """What each version of each run published and answered, by names such as new@2."""
    return json.loads(files(release, "versions.tar.xz")["versions.json"])


def unpack(release, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files(release).items():
        (folder / name).write_bytes(content)
    return folder


def table(text):
    return pd.read_csv(io.StringIO(text))


def assert_table(today, then, where=""):
    """Both are CSV. Today's may have more columns, after the release's."""
    today, then = table(today), table(then)
    pd.testing.assert_frame_equal(today.iloc[:, : then.shape[1]], then, **EXACT, obj=where)


def assert_holds(today, then, where=""):
    """Today's mapping has all that the release's had, at every depth. It may have more."""
    if not isinstance(then, dict):
        assert today == then, where
        return
    for key, value in then.items():
        assert key in today, f"{where}/{key} is gone"
        assert_holds(today[key], value, f"{where}/{key}")


def assert_published(release):
    """Every version's forecast and files are stored as they were."""
    for name, then in versions(release).items():
        assert_table(output_of(f"runs show {then['run']} --csv"), then["stored"], name)
        output_of(f"runs export {then['run']} --out {name}")
        assert_holds(usage.checksums(name), then["files"], name)
