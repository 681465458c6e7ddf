"""A recipe in Python, from a file beside the model."""

import re
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import prism as api
from prism.errors import DataError
from prism.ingestion.ingest import ingest
from prism.ingestion.view import View
from prism.models.loading import load_model
from prism.recipes.catalogue import file_recipe, recipe_for
from prism.recipes.python_recipe import recipe_class
from tests.commands import prism
from tests.conftest import ROOT
from tests.recipes import islands

MODEL = """// prism: recipe = mine.py
var dy; varexo e; parameters rho; rho = 0.5;
model(linear); dy = 0.5 + rho*(dy(-1) - 0.5) + e; end;
shocks; var e; stderr 0.5; end;
varobs dy;
estimated_params; rho, beta_pdf, 0.5, 0.2; end;
"""
MANUAL = (ROOT / "docs" / "reference" / "recipes.md").read_text("utf-8")
(RECIPE,) = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)


def beside_model(text):
    Path("desk").mkdir()
    Path("desk/own.mod").write_text(MODEL)
    Path("desk/mine.py").write_text(text)
    return load_model("desk/own.mod")


def test_the_manuals_tables_make_one_recipe():
    rate = '[observables.RS]\nseries = "RS"\nrole = "policy_rate"'
    text = "".join(re.findall(r"```toml\n(.*?)```", MANUAL, re.DOTALL)) + rate
    how = file_recipe(None, text, Path("manual.toml")).publication
    assert (how.nowcast, how.regressions, how.market) == (True, {"DLA_GDP": 0.5}, {"RS": 0.5})


def test_the_manuals_recipe_makes_its_observable():
    recipe = recipe_for(beside_model(RECIPE))
    data = recipe.dataset(islands.view())
    assert_allclose(data.observables["dy"], 100 * np.log(islands.economy()["GDP"]).diff()["2000Q1":"2018Q4"])
    assert (recipe.name, data.series[0].publisher, data.abroad) == ("mine.py", "Statistics Office", True)
    with pytest.raises(DataError, match="reads GDP, which the store lacks"):
        recipe.dataset(View())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1\nclass (:", r"mine.py, line 2: SyntaxError"),
        ("x = 1\ny = z", r"mine.py, line 2: NameError: name 'z'"),
        ("RECIPE = 3", "RECIPE = YourClass"),
        (
            "from prism.recipes.recipe import Recipe\nclass Mine(Recipe): ...\nRECIPE = Mine",
            "`build` and `series`",
        ),
    ],
)
def test_a_file_that_is_no_recipe_gets_its_cause(text, message):
    with pytest.raises(DataError, match=message):
        recipe_for(beside_model(text))


@pytest.mark.slow
def test_it_is_stored_with_its_run_and_is_run_again_only_to_make_the_data_again():
    beside_model(text := f"{RECIPE}\nopen('was_run', 'w').close()\n")
    with api.open_store() as store:
        ingest(store.engine, islands.out_by(), date(2019, 5, 12))
        store.run(model="desk/own.mod", quick=True, workers=1, out="out")
        for name in ("desk/mine.py", "was_run"):
            Path(name).unlink()
        recipe_class.cache_clear()
        for command in ("runs show", "runs export latest --out exported", "scenario --shock e=1@+1 --csv"):
            outcome = prism(*command.split())
            assert outcome.code == 0, outcome.err
        assert len(store.fit().forecast().table()) and not Path("was_run").exists()
        assert Path("exported/inputs/recipe.py").read_text() == text
        assert store.runs.reproduce().agrees and Path("was_run").exists()
