import numpy as np
import pytest

from prism.errors import PrismError
from prism.models.loading import LIBRARY, load_model
from tests.models.responses import RULE, largest_gap

PERIODS = 20
# From the steady state, pruned, after one standard deviation of the shock.
PATH = f"simult_(M_, options_, oo_.dr.ys, oo_.dr, [0.007; zeros({PERIODS - 1}, 1)], 2)"


def economy(wages):
    return load_model("farmer-hollenhorst", {"wages": wages})


@pytest.mark.parametrize("wages", ["flexible", "sticky", "rigid"])
def test_each_economy_gives_dynares_responses_at_both_orders(dynare, wages):
    text = (LIBRARY / "farmer-hollenhorst.mod").read_text(encoding="utf-8")
    theirs = dynare(
        f'@#define wages = "{wages}"\n{text}\nstoch_simul(order=2, pruning, irf=0, nomoments, noprint);',
        f"struct('rule', {RULE}, 'path', {PATH})",
    )
    model = economy(wages)
    assert largest_gap(model, theirs["rule"]) < 1e-6
    shocks = np.zeros((PERIODS, 1, 1))
    shocks[0] = 0.007
    ours = model.steady_state().to_numpy() + model.solve_second_order().respond(shocks)[:, 0]
    assert np.abs(ours - np.array(theirs["path"]).T[1:]).max() < 1e-6


def test_flexible_wages_keep_tightness_at_the_planners_level():
    """Equations (4) and (5): V / U = (1 - theta) / theta, whatever the shocks."""
    (sample,) = economy("flexible").simulate(50, order=2)
    assert sample["u"].std() > 0.01
    assert np.allclose(np.exp(sample["v"] - sample["u"]), 0.6 / 0.4)


def test_an_unknown_economy_is_refused_with_the_choices():
    with pytest.raises(PrismError, match="flexible, sticky or rigid"):
        economy("fixed")
