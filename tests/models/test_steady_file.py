"""Steady states that call on MATLAB."""

import numpy as np
import pytest

from prism.errors import ModelFileError, PrismError
from prism.models.loading import load_model, model_from_text
from prism.models.solver import Solver

# Both 2 and -2 solve y^2 = target, so the file's own starting value matters.
MODEL = "var y z; varexo e; parameters a target; a = 2;\nmodel; y^2 = target + e; z = y + 1; end;\n"
WRITE_BACK = "for i = 1:2\n  eval(['params(' num2str(i) ') = ' M_.param_names{i} ';'])\nend\n"


def with_function(tmp_path, body, text=MODEL):
    (tmp_path / "m.mod").write_text(text)
    (tmp_path / "m_steadystate.m").write_text(f"function [ys, params] = m_steadystate(ys)\n{body}\nend\n")
    return load_model(tmp_path / "m.mod")


@pytest.mark.parametrize("root", ["y = -a;", "y = fzero(@(y) y^2 - target, -1.5);"])
def test_formulas_are_read_and_a_search_stands_in_for_a_solver(tmp_path, root):
    model = with_function(tmp_path, f"a = M_.params(1);\ntarget = a^2;\n{root}\nz = y + 1;\n{WRITE_BACK}")
    stored = model_from_text(model.text).with_parameters({"a": 3})
    assert model.steady_state().tolist() == pytest.approx([-2, -1])
    assert (stored.steady_state()["y"], stored.parameters["target"]) == pytest.approx((-3, 9))
    assert Solver(model, ["a"], ["y"])(np.array([[2.5]])).means[0, 0] == pytest.approx(-2.5)
    with pytest.raises(ModelFileError, match="computed with the steady state"):
        model.with_parameters({"target": 1})


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            f"target = fzero(@f, 1);\n{WRITE_BACK}",
            r"m_steadystate\.m, line 2: the parameter 'target' is computed",
        ),
        (f"y = fzero(@f, 1);\ntarget = y^2;\n{WRITE_BACK}", "line 3: the parameter 'target' is computed"),
        (f"if a > 1\ntarget = 4;\nend\n{WRITE_BACK}", "line 3: the parameter 'target' is computed"),
        ("target = 4;", "unclear whether 'target' goes back"),
        ("M_.params(2) = 4;", "sets a parameter from MATLAB"),
        ("if 1 set_param_value('target', 4); end", "sets a parameter from MATLAB"),
        (f"a = a + 1; target = 4;\n{WRITE_BACK}", "'a' is both read and set"),
        (f"target = -4;\n{WRITE_BACK}", r"m_steadystate\.m, which is not run, and a search did not find it"),
    ],
)
def test_what_cannot_be_followed_is_refused(tmp_path, body, message):
    with pytest.raises(PrismError, match=message):
        with_function(tmp_path, body).steady_state()


def test_a_search_does_not_choose_among_steady_states(tmp_path):
    with pytest.raises(ModelFileError, match="many steady states"):
        with_function(tmp_path, "y = level();", "var y; varexo e; model; y = y(-1) + e; end;").steady_state()


def test_two_steady_states_are_one_too_many(tmp_path):
    with pytest.raises(ModelFileError, match="Remove one"):
        with_function(tmp_path, "y = 2;", MODEL + "steady_state_model; y = 2; z = 3; end;")
