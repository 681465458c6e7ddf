"""What a model file means, and what is said about each way in which it can be wrong."""

import math

import pytest

from prism.errors import ModelFileError, SolutionError
from prism.models.loading import load_model, model_from_text

HEAD = "var y; varexo e u;\nparameters rho;\nrho = 0.5;\n"
BLOCK = "model; y = rho*y(-1) + e; end;\n"
BASE = HEAD + BLOCK  # four lines


def rho_in(text):
    return model_from_text(BASE + text).parameters["rho"]


def refusal(text, kind=ModelFileError):
    with pytest.raises(kind) as error:
        model_from_text(text, "m").solve()
    return str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "rho = 0.25;",
        "rho = 0.25; stoch_simul; rho = 0.9;\nset_param_value('rho', 0.1)\nshocks; var nonsense; end;",
        "steady; check; rho = 0.25; estimation(datafile='a;b', optim=('MaxIter', 9)) y;",
        "quarter = 1/4\nrho = quarter;",
        "a = 1; a = a/2, b = a^2 % no semicolon\nrho = b;",
        "a = 1 / ...\n 4;\nrho = a;",
        "rho = sin(pi/6)^2;",
        "close all\nclc\nx = [1 2\n3 4]'; disp('load rho; 100%')\nrho = 0.25;",
        "for i = 1:3\n disp(x(end));\nend\nif 1, z = 2; end\nrho = 0.25;",
        "verbatim;\nhalf = 0.5;\nend;\nrho = half^2;",
        "// rho = 1;\n% rho = 2; it's\n/* rho = 3;\n // */ rho = /* 4 */ 0.25;;",
        "forecast = 0.25;\nrho = forecast;",
        "rho = 0.25;\nendval; y = 1; end; histval; y(0) = 1; end; simul(periods=9);",
        "rho = 0.25; stoch_simul;\nfor i = 1:2\nrho = i; stoch_simul;\nend",
        "parameters rho; rho = 0.25;",
    ],
)
def test_values_are_those_at_the_first_solving_command(text):
    assert rho_in(text) == pytest.approx(0.25)


@pytest.mark.parametrize("name", ["sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "erfc", "log10", "tan"])
def test_functions_and_their_slopes_are_pythons(name):
    at, function = 1.5 if name == "acosh" else 0.5, getattr(math, name)
    model = model_from_text(f"var y; varexo e; model; y = {name}({at} + e); end; shocks; var e = 1; end;")
    assert model.steady_state()["y"] == pytest.approx(function(at))
    assert model.solve().H[0, 0] == pytest.approx((function(at + 1e-6) - function(at - 1e-6)) / 2e-6)


def test_a_variable_may_have_the_name_of_a_newer_function():
    assert model_from_text("var diff; model; diff = 0.5*diff(-1) + 1; end;").steady_state()["diff"] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("if 1 M_.Sigma_e = 2; end", "'M_.Sigma_e' is MATLAB"),
        ("load estimates.mat", "'load' finds no file 'estimates.mat'"),
        ("rho = betainv(0.3, 1, 1);", "Or have Octave run it, with --octave"),
        ("while x\nstoch_simul;\nend", "'stoch_simul' stands inside MATLAB's 'while'"),
        ("set_param_value('roh', 1)", "Did you mean 'rho'?"),
        ("oo_.steady_state = 1;", "'oo_.steady_state' is MATLAB"),
        ("M_.endo_nbr = 2;", "a change in M_.endo_nbr is not followed"),
        ("x = [1 2];\nrho = x;", "one number is needed"),
        ("x = [1 2];\nrho = x(3);", "do not fit"),
        ("for i = 1:2000\nrho = i;\nend", "over 1,000 passes"),
        ("for i = 1:2\nrho = i;\nbreak\nend", "'break' is not followed"),
        ("x = 1; eval('rho = 2')", "'eval' is MATLAB"),
        ("my_calibration;", "'my_calibration' is not a statement"),
        ("parameter beta;", "Did you mean 'parameters'?"),
        ("x = 1; rho = 0.9;", "Dynare would not pass the value"),
        ("clc; stoch_simul;", "'stoch_simul' is among MATLAB"),
        ("x = [1 2", "never closed"),
        ("x = 1;\nparameters x;", "assigned above its declaration"),
        ("if x > 1\nrho = 0.9;\nend", "'rho' stands inside MATLAB's 'if' (m.mod, line 5)"),
        (
            "x = fzero(@f, 1);\nrho = x;",
            "'x' gets its value from a computation that is not run (m.mod, line 5, where 'fzero' is not",
        ),
        ("x = 1;\nx += 2;\nrho = x;", "not run (m.mod, line 6)"),
        ("x = 1;\n[x, z] = deal(2);\nrho = x;", "not run (m.mod, line 6)"),
        ("x = 1;\nif z\nx = 2;\nend\nrho = x;", "not run (m.mod, line 7)"),
        ("x = 1;\nif z\nelse x = 2;\nend\nrho = x;", "not run (m.mod, line 7)"),
        ("x = 1;\nfor x = 1:3\nend\nrho = x;", "not run (m.mod, line 6)"),
        ("stoch_simul;\nramsey_model;", "'ramsey_model' needs a planner_objective"),
        ("osr y;", "'osr' needs osr_params"),
        ("load_params_and_steady_state('a');", "finds no file 'a'"),
        ("endval; y = 1; end; stoch_simul;", "'endval' before 'stoch_simul'"),
        ("stoch_simul(partial_information);", "'partial_information' of stoch_simul is not"),
        ("rho.prior(shape=beta);", "'rho.prior' is not supported"),
        ("steady\nrho = 0.9;", "the ';' after 'steady' is missing"),
        ("rho = 0.9", "does not end"),
        ("rho = 0.9\nrho = 1;", "'rho' is unexpected"),
        ("rho = rho = 1;", "a second '='"),
        ("rho = (1;", "1 '(' and 0 ')'"),
        ("rho = 1 + ;", "stops short"),
        ("rho = 2^2^2;", "ambiguous"),
        ("rho = 1 − 0.5;", "'−' cannot stand"),
        ("rho = rh;", "Did you mean 'rho'?"),
        ("rho = rho(2);", "write rho*(...)"),
        ("rho = max(1);", "Give it 2"),
        ("rho = diff(rho);", "in the model block"),
        ("rho = log(-1);", "not a number"),
        ("parameters a; rho = a;", "'a' has no value yet"),
        ("y = 1;", "'y' is not a parameter"),
        ("/* open", "never ends"),
        ("var 2y;", "is not a name"),
        ("var z\nvarexo v;", "a word of the language"),
        ("parameters y;", "declared twice"),
        ("var z (long_name='z';", "never closed"),
        ("var(log) z;", "'log' is not a supported option of 'var'"),
        ("trend_var A;", "Write trend_var(growth_factor = ...)"),
        ("varobs yy;", "not declared in var"),
        ("model\ny = 1; end;", "the ';' after 'model' is missing"),
        ("initval; y = 1 end;", "the ';' before `end`"),
        ("initval; y = 1; end\nsteady;", "the ';' after `end`"),
        ("initval; y = 1; shocks; end;", "never closed"),
        ("verbatim;\nx = 1;", "never closed"),
        ("initval; rho = 1; end;", "'rho' is neither"),
        ("initval; y; end;", "not an assignment"),
        ("model; # rho = 1; end;", "already in use"),
        ("model; # a = y; y = a(-1); end;", "cannot have a lead or lag"),
        ("model; y = y(-401); end;", "beyond 400 periods"),
        ("model; y = y(1)(2); end;", "has no meaning"),
        ("model; y = EXPECTATION(1)(y); end;", "takes a lag"),
        ("model; [mcp='y > 0'] y = 1; end;", "tag 'mcp' is not supported"),
        ("model; [static] y = 1; end;", "1 [static] and 0 [dynamic]"),
        ("model; [role='policy_rule'] y = 1; end;", "Add instrument='...', one of y"),
        ("model; [role='policy_rule', instrument='y', rate='r'] y = 1; end;", "rate='r' is not a variable"),
        ("steady_state_model; y = y(-1); end;", "which a steady state does not"),
        ("steady_state_model; a = y; end;", "used before it has a value"),
        ("steady_state_model; y = 0; rho = solve(y); end;", "'rho' is computed by MATLAB"),
        ("shocks; stderr 1; end;", "not a line of a shocks block"),
        ("shocks; var v = 1; end;", "not a shock or a variable"),
        ("shocks; corr e, y = 1; end;", "between two shocks"),
        (
            "shocks; var e = 1; var u = 1; corr e, u = 0.5; end; shocks; var e = 2; end;",
            "again in this block",
        ),
        ("parameters stderr_e; shocks; var e = 1; end;", "stands for the size"),
        ("shock_groups; e; end;", "not a group"),
        ("shock_groups; a = y; end;", "not a shock"),
        ("shock_groups; a = e; b = e; end;", "count twice"),
        ("estimated_params; rho, 1; rho, 2; end;", "estimated twice"),
        ("estimated_params; rho, betta_pdf, 1, 1; end;", "Did you mean 'beta_pdf'?"),
        ("estimated_params; rho, beta_pdf, 1; end;", "wrong number of fields"),
        ("estimated_params; y, 1; end;", "not a parameter"),
        ("estimated_params; dsge_prior_weight, 1; end;", "a DSGE-VAR"),
        ("estimated_params_init; rho, 1; end;", "not in an estimated_params block"),
        ("estimated_params; rho, 1; end; estimated_params_bounds; rho, 1; end;", "`name, lower, upper;`"),
        ("observation_trends; y (rho); end;", "is not observed"),
        ("observation_trends; y = rho; end;", "Write `name (slope);`"),
        ("observation_trends; y (e); end;", "made of parameters"),
        ("varobs y; shocks; var y = 1; end; estimation(loglinear);", "with a measurement error"),
        ("rho = " + "(" * 201 + "1" + ")" * 201 + ";", "nest more than 200 deep"),
        ("parameters " + " ".join(f"p{i}" for i in range(20_000)) + ";", "more than 20,000 names"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_gets_its_line_and_cause(text, message):
    said = refusal(BASE + text)
    assert message in said
    assert 5 <= int(said.removeprefix("m.mod, line ").partition(":")[0]) <= 5 + text.count("\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no equations"),
        (BASE + "var z;", "no equation uses z"),
        (BASE + BLOCK, "2 equations for 1 variables"),
        (BASE.replace("rho = 0.5;", ""), "line 4: the parameter 'rho' has no value"),
        (BASE + "shocks; var e = 1; var u = 1; corr e, u = 2; end;", "impossible together"),
        ("trend_var(growth_factor=2) A; var(deflator=A) y; model; y = 1; end;", "do not grow at one rate"),
        ("@#for i in 0:3000\nvar y@{i}; model; y@{i} = 0; end;\n@#endfor", "more than 3000 variables"),
        ("@#for i in 0:9\nvar y@{i}; model; y@{i} = y@{i}(-400)/2; end;\n@#endfor", "exceeds 3000 variables"),
    ],
)
def test_a_model_that_does_not_add_up_is_refused(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ("[name='Output'] y = y(-1) + 0.5 + e; z = exp(y); end;", "'Output' (m.mod, line 2) is off by 0.5"),
        ("y = y(-1) + 0.5 + e; z = y^2; end;", "'y = y(-1) + 0.5 + e' (m.mod, line 2) is off by 0.5"),
        ("y = log(z); z = 1; end;", "'y = log(z)' (m.mod, line 2) is undefined"),
        ("y = 1; z = 1; end; steady_state_model; y = 1; z = 3; end;", "'z = 1' (m.mod, line 2) is off by 2"),
        ("y = 1; z = 1; end; steady_state_model; y = log(0); end;", "the steady state of 'y' is -inf"),
        ("y = 2*y(-1) + e; z = y; end;", "no stable solution"),
        ("y = 2*y(+1) + e; z = y; end;", "indeterminacy"),
        ("y = 2*y(-1) + e; z = 2*z(+1); end;", "rank condition"),
        ("y = z; 2*y = 2*z; end;", "do not determine"),
        ("y = sqrt(z); z = e; end;", "no finite derivative by 'z'"),
    ],
)
def test_a_model_without_a_solution_says_why(equations, message):
    assert message in refusal(f"var y z; varexo e;\nmodel; {equations}", SolutionError)


def test_a_random_walk_without_drift_responds_for_ever():
    model = model_from_text("var y; varexo e; model; y = y(-1) + e; end; shocks; var e = 4; end;")
    assert model.impulse_responses(50)["value"].tolist() == pytest.approx([2] * 50)


def test_a_changed_parameter_moves_what_follows_from_it_and_is_kept_in_the_text():
    model = model_from_text(BASE + "shocks; var e; stderr 2*rho; end;").with_parameters({"rho": 1e-05})
    assert model_from_text(model.text).parameters["stderr_e"] == 2e-05
    assert model.with_parameters({"stderr e": 3}).parameters["stderr_e"] == 3
    for values, message in (({"roh": 1}, "Did you mean 'rho'"), ({"stderr_e": -1}, "not negative")):
        with pytest.raises(ModelFileError, match=message):
            model.with_parameters(values)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_change_nothing(tmp_path, encoding, line_end):
    text = BASE.replace("var y", "// Galí\nvar y (long_name='Café')")
    (tmp_path / "m.mod").write_bytes(text.replace("\n", line_end).encode(encoding))
    model = load_model(tmp_path / "m.mod")
    assert (model.text, model.label("y")) == (text, "Café")


def test_a_stray_byte_spoils_nothing_else(tmp_path):
    (tmp_path / "m.mod").write_bytes(
        b"// Gal\xed\n" + BASE.replace("var y", "var y (long_name='Café')").encode()
    )
    assert load_model(tmp_path / "m.mod").label("y") == "Café"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" " * (5 * 2**20 + 1), "over 5 MB"),
        (b"PK\3\4\0\0", "not a text file"),
        (None, "neither a model file"),
    ],
    ids=["large", "binary", "absent"],
)
def test_what_is_no_model_file_is_refused(tmp_path, content, message):
    if content:
        (tmp_path / "m.mod").write_bytes(content)
    with pytest.raises(ModelFileError, match=message):
        load_model(tmp_path / "m.mod")
