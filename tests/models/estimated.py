"""Variants of trends.mod, and made-up data, on which our estimation is compared with Dynare's."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
_TEXT = (HERE / "trends.mod").read_text()
_NO_TRENDS = re.sub(r"observation_trends;.*", "", _TEXT)


def _stationary(text):
    return text.replace("= potential(-1)", "= 0.9*potential(-1)").replace("= p(-1)", "= 0.9*p(-1)")


_POSITIVE = (HERE / "positive.mod").read_text().partition("stoch_simul")[0]

# The text, and the options of its estimation.
CASES = {
    "unit_roots_and_trends": (_TEXT, "diffuse_filter"),
    "unit_roots": (_NO_TRENDS, "diffuse_filter"),
    "trends": (_stationary(_TEXT), "lik_init=1"),
    "stationary": (_stationary(_NO_TRENDS), "lik_init=1"),
    "unobserved_unit_root": (_NO_TRENDS.replace("varobs y p r", "varobs y pi r"), "diffuse_filter"),
    "logs": (_POSITIVE + "varobs a; estimated_params; stderr e, gamma_pdf, 0.2, 0.1; end;", "loglinear"),
}


def made_up_data():
    steps = np.random.default_rng(0).standard_normal((40, 4))
    frame = pd.DataFrame(index=pd.period_range("2000Q1", periods=40, freq="Q", name="quarter"))
    frame["y"], frame["pi"] = 50 + np.cumsum(0.5 + 0.7 * steps[:, 0]), 0.3 * steps[:, 1]
    frame["p"], frame["r"] = 10 + frame["pi"].cumsum(), 1 + 0.2 * steps[:, 2]
    frame["a"] = 2 * np.exp(0.2 * steps[:, 3])
    frame.iloc[[5, 6, 39], 0] = np.nan
    return frame.round(4)
