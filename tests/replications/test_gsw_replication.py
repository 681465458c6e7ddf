import pandas as pd
import pytest

from prism.backtest.origins import History
from prism.ingestion.view import folder_view
from prism.models.loading import load_model
from prism.recipes.catalogue import recipe_for
from prism.replications import catalogue
from prism.replications.comparison import comparison_table, published
from prism.replications.gsw import variance_rows
from prism.signals.var import var_forecast


def variants():
    return [load_model("gsw", {"unemployment_data": observed}) for observed in (1, 0)]


def test_the_file_stands_at_the_published_modes():
    for column, model in enumerate(variants()):
        modes = published("gsw_estimates").loc[column].set_index("parameter")["mode"].to_dict()
        assert model.parameters[list(model.file.priors)].to_dict() == modes


def test_table_2_at_the_published_modes():
    for column, (model, cells) in enumerate(zip(variants(), (96, 84), strict=True)):
        table = comparison_table(variance_rows(model, column))
        assert len(table) == cells
        assert table["inside"].mean() >= 0.85


def test_cells_that_a_zero_would_pass_or_that_guided_a_choice_are_not_tests():
    rows = [row for column, model in enumerate(variants()) for row in variance_rows(model, column)]
    kinds = comparison_table(rows).set_index("item")["kind"]
    assert (kinds == "uninformative").sum() == (published("gsw_variance_shares").iloc[:, 2:] <= 5).sum(
        axis=None
    )
    assert list(kinds[["e_p in inflation at 10", "e_w in inflation at 10", "e_a in output at 10"]]) == [
        "input", "input", "test",
    ]  # fmt: skip


@pytest.mark.slow
def test_a_backtest_origin_sees_its_own_vintage_and_has_a_var_to_beat(us_data):
    recipe = recipe_for(load_model("gsw"))
    data = recipe.dataset(History(folder_view(us_data.parent), recipe.series).at(pd.Period("2019Q2")))
    assert str(data.last_quarter) == "2019Q1"
    assert data.observables["dwe_obs"].notna().all()
    assert {str(one.vintage) for one in data.series if "FRED-QD" in one.series_id} == {"2019-04-30"}
    assert list(var_forecast(data, recipe.publication, 4, None, 0).central) == [
        "dy_obs", "dc_obs", "di_obs", "pi_obs", "u_obs", "r_obs",
    ]  # fmt: skip


def test_the_modes_and_the_gap_on_fred_qd(us_data):
    fred_qd = us_data.parent / "vintages" / "fred_qd.tar.xz"
    summary = catalogue.replicate("gsw", fred_qd).table.head(4)
    assert summary["low"].tolist() == [75, 75, 85, -1]
    assert summary["inside"].all()
