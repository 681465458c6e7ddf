import numpy as np
import pandas as pd
import pytest

from prism.recipes.bridges import LAST_MONTH, Term
from prism.signals.nowcast.equations import Equation, fit_equations, with_equations


def test_the_covariance_is_that_of_the_equation_by_hand():
    """y(t) = 2 x(t) + 0.5 y(t - 1) + e(t), with white x of variance 1 and e of variance 3, in two months."""
    equation = Equation("y", {("x", 0): 2.0, ("y", 1): 0.5}, 3.0)
    replaced = np.kron(np.eye(2), [[1, 0.4], [0.4, 9]])
    expected = [[1, 2, 0, 1], [2, 7, 0, 3.5], [0, 0, 1, 2], [1, 3.5, 2, 8.75]]
    assert with_equations(replaced, ["x", "y"], [equation]) == pytest.approx(np.array(expected))


def test_slopes_are_learnt_unless_they_are_fixed_and_absent_series_are_passed_over():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(5000, 3)), columns=["sales", "prices", "other"])
    table["y"] = (
        0.7 * (table["sales"] - table["prices"]) - 0.3 * table["other"].shift() + rng.normal(0, 0.1, 5000)
    )
    terms = Term("absent sales", 0.0, less="prices"), Term("other", 0.0, LAST_MONTH), Term("absent", 5.0)
    (fitted,) = fit_equations(table, {"y": terms, "absent": terms})
    assert fitted.slopes == pytest.approx(
        {("sales", 0): 0.7, ("prices", 0): -0.7, ("other", 1): -0.3}, abs=0.01
    )
    assert fitted.variance == pytest.approx(0.01, rel=0.1)
    assert fit_equations(table, {"y": [Term("sales", 2.0, fixed=True)]})[0].slopes == {("sales", 0): 2.0}
