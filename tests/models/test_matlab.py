"""The MATLAB between a file's blocks: what is read here, and what Octave is handed."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from prism.errors import ModelFileError, PrismError
from prism.estimation.estimate import posterior_parts
from prism.models.language.matlab.formulas import evaluate
from prism.models.loading import load_model, model_from_text
from prism.models.solver import Solver
from tests.dynare import needs_octave
from tests.models.as_written import FORMULAS, WITH_MATLAB
from tests.models.estimated import HERE, made_up_data

DYNARE = json.loads((HERE / "dynare_results" / "as_written.json").read_text())["matlab"]
HEAD = "var y; varexo e; parameters a rho;\na = 0.5;\n"
TAIL = "\nmodel; y = rho*y(-1) + e; end; shocks; var e = 1; end;\nstoch_simul(order=1);\n"


def loaded(text, octave=False, **beside):
    for name, code in beside.items():
        Path(f"{name}.m").write_text(code)
    Path("m.mod").write_text(text)
    return load_model("m.mod", octave=octave)


@pytest.mark.parametrize(("formula", "octaves"), list(zip(FORMULAS, DYNARE["formulas"], strict=True)))
def test_a_formula_has_octaves_value_and_shape(formula, octaves):
    known = {"A": np.array([[2, 1], [1.5, 3]]), "v": np.array([[1.0, 2, 4]])}
    found = evaluate(formula, known.get)
    assert list(found.shape) == octaves[0]
    assert_allclose(found.astype(float).ravel("F"), octaves[1], atol=1e-12)


def test_loops_branches_and_dynares_functions_give_dynares_values():
    model = model_from_text(WITH_MATLAB)
    assert_allclose(model.parameters[:8], DYNARE["parameters"], rtol=1e-12)
    assert_allclose(model.impulse_responses(3, shocks="e")["value"], DYNARE["response"])
    assert model.variables == ["y"]
    assert "'undeclared' is not declared, so nostrict makes it a shock" in model.notes[0]


def test_nostrict_is_kept_with_the_model():
    Path("m.mod").write_text(HEAD + "rho = a; var z;" + TAIL)
    with pytest.raises(ModelFileError, match="--nostrict"):
        load_model("m.mod")
    assert model_from_text(load_model("m.mod", nostrict=True).text).variables == ["y"]


@pytest.mark.parametrize(
    "lines",
    [
        "x = [a, 3*a];\nrho = mean(x)/2;",
        "if a > 0.4\nrho = 0.5;\nelse\nrho = 0.3;\nend",
        "set_param_value('rho', a)",
        "load values\nrho = a*ones_(2);",
    ],
)
def test_what_matlab_computes_follows_a_changed_value(lines):
    savemat("values.mat", {"ones_": [1, 1]})
    model = loaded(HEAD + lines + TAIL)
    Path("values.mat").unlink()
    changed = model.with_parameters({"a": 0.3})
    assert [each.values["rho"] for each in (model, changed, model_from_text(changed.text))] == [0.5, 0.3, 0.3]


@pytest.mark.parametrize(
    ("lines", "rho"),
    [
        ("rho = 0.1;\nload values", 0.1),  # as in Dynare, the parameter is not MATLAB's variable
        ("load('values.mat', 'rho')\nset_param_value('rho', rho);", 0.8),
        ("s = load('values.mat');\nrho = s.nested.x(2);", 0.4),
        ("here = pwd;\ncd other\nload values\ncd(here);\nload([here '/values'], 'z')\nrho = x;", 0.6),
        ("load_params_and_steady_state('saved.txt');", 0.7),
        ("load values\nx = nested.x(mask);\nrho = x;", 0.4),
    ],
)
def test_load_fills_matlabs_workspace(lines, rho):
    savemat("values.mat", {"rho": 0.8, "nested": {"x": [0.2, 0.4]}, "mask": [False, True], "z": 1j})
    Path("other").mkdir()
    savemat("other/values.mat", {"x": 0.6})
    Path("saved.txt").write_text("rho 7e-1\r\nAUX_1 0\r\n")
    assert model_from_text(loaded(HEAD + lines + TAIL).text).values["rho"] == rho


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("load values\nrho = z;", "'z' is of a kind that is not read"),
        ("cd(elsewhere())\nload values", "follows a `cd` that is not understood"),
        ("load damaged", "damaged.mat is damaged"),
        ("save values a\nload values", "written by a line that is not run"),
        ("rho = 0.1;\nx = meddle(1);", "'meddle' is MATLAB that could change the model"),
    ],
)
def test_what_would_be_another_number_is_refused(lines, message):
    savemat("values.mat", {"z": 1j})
    Path("damaged.mat").write_bytes(b"MATLAB 5.0" * 30)
    with pytest.raises(ModelFileError, match=message):
        loaded(HEAD + lines + TAIL, meddle="function x = meddle(x)\nglobal M_\nM_.params(2) = 0.3;\nend")


def test_an_external_function_has_exact_derivatives():
    text = "var y; varexo e; external_function(name=f, nargs=2); model; y = f(1 + e, 3); end;"
    code = (
        "function [v, d] = f(x, n)\n% a power\nu = x.^n;\nv = 2*u;\nif nargout > 1\nd = [n*v/x, 0];\nend\nend"
    )
    solution = loaded(text, f=code).solve_second_order()
    assert (solution.first.H[0, 0], solution.Q[0, 0, 0]) == (6, 12)
    with pytest.raises(ModelFileError, match=r"'f' is not supported: f\.m, line 4"):
        loaded(text, f="function v = f(x, n)\nv = x;\nif x > 0\nv = n;\nend")


def test_a_log_of_a_negative_number_must_cancel():
    text = "var d y; varexo e; model; d = -2 + e; y = log(d); end; initval; d = -2; end;"
    with pytest.raises(PrismError, match="is undefined"):
        model_from_text(text).solve()


def test_an_unchecked_steady_state_serves_estimation_too():
    text = (HERE / "cases" / "steady_nocheck.mod").read_text()
    assert Solver(model_from_text(text), ["rho"], ["lev"])(np.array([[0.3]])).solved.all()
    assert model_from_text(text.replace("(nocheck)", "")).drifts == pytest.approx({"lev": 0.3})
    curved = text.replace("+ e;", "+ e + y^2;")  # only a linear model has a growth path
    model_from_text(curved).solve()
    with pytest.raises(PrismError, match=r"off by 0\.3"):
        model_from_text(curved.replace("(nocheck)", "")).solve()


@needs_octave
@pytest.mark.slow
@pytest.mark.parametrize(
    "lines",
    [
        "f = @(x) x^2 - a;\nhow = optimset('TolX', 1e-14);\n[x, ~] = fzero(f, [0 1], how);\nrho = x;",
        "x = 1;\nwhile abs(x^2 - a) > 1e-14\n x = (x + a/x)/2;\nend\nrho = x;",
        "calibrate;",
        "if isprime(7)\nrho = nthroot(a, 2);\nend",
        "cd ..\nroot = sqrt(a);\nfor i = 2:2\n eval(['M_.params(i) = ' 'root;']);\nend",
    ],
)
def test_octave_runs_the_rest_once(lines):
    model = loaded(HEAD + lines + TAIL, True, calibrate="set_param_value('rho', sqrt(a));")
    stored = model_from_text(model.text).with_parameters({"stderr_e": 2} if "fzero" in lines else {})
    assert (model.values["rho"], stored.values["rho"]) == pytest.approx([math.sqrt(0.5)] * 2)
    assert model.with_parameters({"a": 0.25}).values["rho"] == pytest.approx(0.5)
    with pytest.raises(ModelFileError, match="--octave"):
        stored.with_parameters({"a": 0.25}).solve()


@needs_octave
def test_octaves_error_is_shown_with_the_line():
    with pytest.raises(ModelFileError, match=r"line 3.*Octave says .*no such luck"):
        loaded(HEAD + "fails;" + TAIL, True, fails="error('no such luck');")


LEVELS = """var y; varexo e; parameters a rho level; a = 4; rho = 0.5;
model; y = level + rho*(y(-1) - a) + 0*log(y) + e; end; initval; y = 1; end; shocks; var e = 1; end; varobs y;
"""
ROOT = "function x = root(a)\nx = fzero(@(x) x^2 - a^2, [0 99]);\nend"


@needs_octave
@pytest.mark.slow
@pytest.mark.parametrize(
    ("block", "function"),
    [
        ("steady_state_model; level = root(a); y = a; end;", None),
        ("", "function [ys, check] = m_steadystate(ys, exo)\nglobal M_\ncheck = 0; ys = M_.params(1);\n"
             "set_param_value('level', root(ys));\nend"),
    ],
)  # fmt: skip
def test_a_parameter_from_octave_is_estimated_around_but_not_through(block, function):
    beside = {"root": ROOT} | ({"m_steadystate": function} if function else {})
    text = LEVELS + block + "estimated_params; {}, gamma_pdf, 0.5, 0.1; end;"
    stored = model_from_text(loaded(text.format("rho"), True, **beside).text, "m")
    assert stored.with_parameters({"rho": 0.9}).values["level"] == pytest.approx(4)
    assert np.isfinite(posterior_parts(stored, made_up_data())[1](np.array([[0.3]])))
    with pytest.raises(ModelFileError, match="from another value of a"):
        stored.with_parameters({"a": 3})
    with pytest.raises(PrismError, match="computes level from a, which estimation cannot follow"):
        posterior_parts(loaded(text.format("a"), True), made_up_data())
