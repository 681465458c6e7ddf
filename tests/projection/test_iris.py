"""IRIS model files."""

import numpy as np
import pytest

import prism as api
from prism.errors import ModelFileError
from prism.models.loading import model_from_text
from tests.commands import prism
from tests.projection.economies import CASES

IRIS = """
%{ A block; with !keywords %}
!transition-variables
    "Output gap; it's 100%" x, 'Prices' p  pi, pi4
!for a, b !do
    !transition_variables z_?
    !transition_shocks e_?
    !transition_equations z_? = rho*z_?{-1} + e_?;
!end
!parameters rho = 0.5, 'Slope' kappa target unused
!substitutions gap := (x + z_a);
!transition_equations
    "Demand" x =# rho*x[-1] ... goes on
        - 0.1*(pi{+1} - &pi) + z_b !! x = 0;  % a comment
    pi = 0.4*pi{-1} + 0.6*target + kappa*$gap$;
    pi = 4*diff(p);
    pi4 = movavg(pi);
!measurement_variables seen
!measurement_shocks noise
!measurement_equations seen = diff(p + target*x{-1}, -4) + noise;
"""
DYNARE = """
var x p pi pi4 z_a z_b seen; varexo e_a e_b noise;
model;
z_a = 0.5*z_a(-1) + e_a; z_b = 0.5*z_b(-1) + e_b;
x = 0.5*x(-1) - 0.1*(pi(+1) - 2) + z_b;
pi = 0.4*pi(-1) + 1.2 + 0.25*(x + z_a);
p = p(-1) + pi/4;
pi4 = (pi + pi(-1) + pi(-2) + pi(-3))/4;
seen = p - p(-4) + 2*(x(-1) - x(-5)) + noise;
end;
shocks; var e_a; stderr 0.3; var e_b; stderr 1; var noise; stderr 1; end;
"""
TABLES = [
    "kappa,0.25\ntarget,2\nstd_e_a,0.3\n",
    "\ufeffParameters\r\nName;Description;Value\r\nkappa;Slope, 1;0,25\r\ntarget;;2\r\n\r\nstd_e_a;;0,3\r\n",
    "kappa\ttarget\tstd_e_a\tother\n0.25\t2\t0.3\t9\n",
    '"name","value"\n"kappa", 0.25\n target ,2.0\nstd_e_a,3e-1\n',
]


@pytest.mark.parametrize("table", TABLES)
def test_it_is_the_model_that_one_would_write_for_dynare(tmp_path, table):
    (tmp_path / "own.model").write_text(IRIS)
    (tmp_path / "own_parameters.csv").write_text(table, newline="")
    model, same = api.load_model("own.model"), model_from_text(DYNARE)
    ours, theirs = (
        m.impulse_responses(8).set_index(["shock", "variable", "period"]).sort_index() for m in (model, same)
    )
    np.testing.assert_allclose(ours, theirs, atol=1e-10)
    assert (model.drifts, model.observables) == (pytest.approx({"p": 0.5}), ["seen"])
    assert model.label("x") == "Output gap, it’s 100%"


def test_convert_prints_a_model_file(tmp_path):
    model = model_from_text(prism("model", "convert", CASES / "iris.model").out)
    assert model.impulse_responses(3)["value"].tolist() == pytest.approx([1, 0.5, 0.25])
    (tmp_path / "values.csv").write_text("std_e,2")
    assert "stderr 2.0" in prism("model", "convert", CASES / "iris.model", "--parameters", "values.csv").out


@pytest.mark.parametrize(
    "more, said",
    [
        ("!log_variables y", "!log_variables is not supported"),
        ("!log-variables !all-but", "!log-variables is not supported"),
        ("!dtrends y += 1;", "!dtrends is not supported"),
        ("!if a !end", "!if is not supported"),
        ("!for <1:n> !do x? !end", "plain list"),
        ("!parameters a !transition_variables z !transition_equations z = a*y;", "no value is given for a"),
        ("!transition_variables z !transition_equations z = y{-n};", "not a whole number"),
    ],
)
def test_what_is_not_read_is_refused_by_name(tmp_path, more, said):
    (tmp_path / "own.model").write_text((CASES / "iris.model").read_text() + more)
    with pytest.raises(ModelFileError, match=said):
        api.load_model("own.model")
