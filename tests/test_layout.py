"""Where things are in the package: modules that have moved, and the names of US variables."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import prism
from prism.moved import _MOVED

PACKAGE = Path(prism.__file__).parent
US_NAMES = ("real_gdp_growth", "core_pce_inflation", "unemployment_rate", "fed_funds_rate")
# Text that only shows a user what to type.
EXAMPLES = {
    ("cli/scenario.py", "fed_funds_rate=4.5@+1:+4, with ,noise=SD ,by=SHOCK ,announced"),
    ("scenarios/counterfactual_file.py", '["unemployment_rate"]'),
    ("scenarios/flags.py", "fed_funds_rate=4.5@2026Q3:2027Q2"),
}
OLD_NAMES = {
    "prism.forecasts.fit": "Fit",
    "prism.forecasts.nowcast": None,
    "prism.forecasts.nowcast.conditioning": "ConditionedFit",
    "prism.forecasts.nowcast.estimate": "nowcast",
    "prism.forecasts.nowcast.model": "NowcastModel",
    "prism.forecasts.nowcast.results": "NoisyObservations",
    "prism.forecasts.production": None,
    "prism.forecasts.production.adjustment": "Adjustment",
    "prism.scenarios.judgement": "Judgement",
}


def us_names_in(source):
    """The strings that hold one, other than docstrings and the messages of errors."""
    nodes = list(ast.walk(ast.parse(source)))
    prose = {node.value for node in nodes if isinstance(node, ast.Expr)}
    prose |= {part for node in nodes if isinstance(node, ast.Raise) for part in ast.walk(node)}
    constants = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in prose)
    return [text for text in constants if isinstance(text, str) and any(name in text for name in US_NAMES)]


def test_a_name_in_logic_is_noticed():
    source = '"""fed_funds_rate"""\nif f("unemployment_rate"): raise E("As in real_gdp_growth.")'
    assert us_names_in(source) == ["unemployment_rate"]


def test_only_recipes_know_the_names_of_us_variables():
    found = {
        (path.relative_to(PACKAGE).as_posix(), text)
        for path in PACKAGE.rglob("*.py")
        if path.relative_to(PACKAGE).parts[0] not in ("recipes", "replications")
        for text in us_names_in(path.read_text(encoding="utf-8"))
    }
    assert found - EXAMPLES == set()


@pytest.mark.parametrize("old", sorted({*OLD_NAMES, *_MOVED}))
def test_a_moved_module_gives_the_same_objects_by_its_old_name(old):
    then, now = import_module(old), import_module(_MOVED[old])
    if name := OLD_NAMES.get(old):
        assert getattr(then, name) is getattr(now, name)
    assert now.__name__ == now.__spec__.name == _MOVED[old]


def test_an_old_name_can_be_a_programs_first_import():
    program = (
        "from prism.forecasts.nowcast.results import Nowcast\n"
        "from prism.forecasts.production import adjustment\n"
        "import prism.forecasts.fit\n"
        "assert prism.forecasts.fit.Fit is prism.Fit and adjustment.Adjustment"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_module_that_never_was_is_still_not_found():
    with pytest.raises(ModuleNotFoundError):
        import_module("prism.forecasts.nowcast.absent")
