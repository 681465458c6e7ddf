import numpy as np
import pytest

from prism.models.loading import LIBRARY, load_model
from tests.models.responses import RULE, largest_gap


def response(model, shock):
    table = model.impulse_responses(20).query("shock == @shock")
    return table.pivot(index="period", columns="variable", values="value")


@pytest.mark.parametrize("standard_preferences", [0, 1])
@pytest.mark.parametrize("unemployment_data", [1, 0])
def test_each_variant_gives_dynares_responses(dynare, unemployment_data, standard_preferences):
    defines = {"unemployment_data": unemployment_data, "standard_preferences": standard_preferences}
    head = "".join(f"@#define {name} = {value}\n" for name, value in defines.items())
    text = (LIBRARY / "gsw.mod").read_text(encoding="utf-8")
    rule = dynare(f"{head}{text}\nstoch_simul(order=1, irf=0, nomoments, noprint);", RULE)
    assert largest_gap(load_model("gsw", defines), rule) < 1e-6


def test_an_easing_draws_workers_in_unless_preferences_are_standard():
    """Figure 6."""
    weak, standard = (-response(load_model("gsw", {"standard_preferences": s}), "e_r") for s in (0, 1))
    assert weak["l"].loc[2:4].min() > 0
    assert standard["l"].loc[:4].max() < 0
    assert standard["u"].min() < weak["u"].min() < 0


def test_only_unemployment_and_the_gap_tell_the_two_labour_shocks_apart():
    """Figure 4."""
    markup, supply = (response(load_model("gsw"), shock).loc[4] for shock in ("e_w", "e_ls"))
    assert max(markup["y"], supply["y"]) < 0 < min(markup["pi"], supply["pi"])
    assert supply["u"] < 0 < markup["u"]
    assert markup["output_gap"] < 0 < supply["output_gap"]


def test_without_nominal_rigidities_the_economy_is_the_flexible_one():
    model = load_model("gsw").with_parameters({"theta_p": 1e-7, "theta_w": 1e-7})
    for shock in ("e_a", "e_b", "e_g", "e_q", "e_ls"):
        paths = response(model, shock)
        assert np.abs(paths["output_gap"]).max() < 1e-3 < np.abs(paths["r_flex"]).max()
    paths = response(model, "e_w")
    assert np.allclose(paths["u_obs"], paths["natural_unemployment"], atol=1e-3)
    assert paths.at[1, "u_obs"] == pytest.approx(100 * 0.04 / 3.99, abs=1e-3)
