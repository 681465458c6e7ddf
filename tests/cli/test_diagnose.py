import io
import re

import pandas as pd
import pytest

from tests.commands import prism
from tests.estimation.test_estimate import AUTOREGRESSION, simulated


def table(outcome):
    assert outcome.code == 0, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


@pytest.fixture
def files(tmp_path):
    (tmp_path / "right.mod").write_text(AUTOREGRESSION)
    (tmp_path / "wrong.mod").write_text(AUTOREGRESSION.replace("rho * y(-1)", "rho"))
    simulated(AUTOREGRESSION)[1].to_csv("simulated.csv", index_label="quarter")


def run(model, *more):
    outcome = prism("run", "--model", model, "--data", "simulated.csv", "--quick", *more)
    assert outcome.code == 0, outcome.err
    return re.search(r"Run (\S+),", outcome.out)[1]


def test_stored_runs_are_diagnosed_and_compared(files, tmp_path):
    wrong, right = run("wrong.mod"), run("right.mod")
    ranked = table(prism("diagnose", "evidence", wrong, right, "--csv"))
    assert ranked["name"][0] == f"right {right}"
    assert ranked["probability"][0] > 0.99

    assert table(prism("diagnose", "draws", "--csv", "--out", "plots"))["parameter"].tolist() == [
        "rho",
        "stderr_e",
    ]
    assert (tmp_path / "plots" / "trace.png").read_bytes().startswith(b"\x89PNG")

    refused = prism("diagnose", "evidence", right, run("right.mod", "--end", "2005Q1"))
    assert refused.code and "different observables or quarters" in refused.err


def test_the_prior_is_checked_against_a_file(files):
    checked = table(
        prism("diagnose", "priors", "right.mod", "--data", "simulated.csv", "--draws", 50, "--csv")
    )
    assert checked["data"][0] == pytest.approx(pd.read_csv("simulated.csv")["y"].mean())
