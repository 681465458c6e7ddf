"""Input past a limit is refused by name, and a damaged cache only costs time."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from prism import limits
from prism.backtest.cache import Cache
from prism.rounds.files import parse_round
from tests.commands import prism
from tests.oversized import CASES


@pytest.mark.parametrize("name", CASES)
def test_input_past_a_limit_is_refused_by_name(name):
    command, text, words = CASES[name]
    Path(name).write_text(text)
    outcome = prism(*command, name)
    assert outcome.code == 1 and words in " ".join(outcome.err.split())


def test_a_stored_round_opens_whatever_its_size():
    text = "[[scenario]]\n" * (limits.SCENARIOS + 1)
    assert len(parse_round(text, Path("round.toml"), {}).alternatives) == limits.SCENARIOS + 1


def test_cached_arrays_with_any_byte_damaged_are_right_or_absent(tmp_path):
    cache, arrays = Cache(tmp_path), {"a": np.arange(3.0), "b": np.eye(2)}
    cache.write("kept", arrays)
    whole = (file := tmp_path / "kept.npz").read_bytes()
    np.testing.assert_equal(cache.read("kept"), arrays)
    for at in range(len(whole)):
        for damaged in whole[:at], whole[:at] + bytes([whole[at] ^ 0x51]) + whole[at + 1 :]:
            file.write_bytes(damaged)
            if (found := cache.read("kept")) is not None:
                np.testing.assert_equal(found, arrays)


@pytest.mark.slow
def test_damaged_machine_code_is_compiled_again(tmp_path):
    Path("toy.py").write_text(
        "from prism.numerics.compiling import compiled\n\n@compiled\ndef twice(x):\n    return 2 * x\n"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def result():
        command = [sys.executable, "-c", "import toy; print(toy.twice(21))"]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    assert result() == "42\n"
    (code,), (index,), (record,) = (tmp_path.rglob(f"*.{end}") for end in ("nbc", "nbi", "checksums"))
    whole = code.read_bytes()
    code.write_bytes(whole[:300] + bytes(900) + whole[1200:])
    assert result() == "42\n"
    record.unlink()  # as in a cache that an earlier release filled
    index.write_bytes(b"half")
    assert result() == "42\n"
    written = code.stat().st_mtime_ns
    assert result() == "42\n" and code.stat().st_mtime_ns == written
