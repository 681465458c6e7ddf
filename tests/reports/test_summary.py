"""The first page: its words never contradict its numbers, whatever the economy does."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prism.forecasts.changes.results import CAUSES, Changes
from prism.recipes.dataset import ReportedVariable, Survey
from prism.recipes.standards import Standards
from prism.reports.briefing import briefing_document
from prism.reports.charts.decompositions import Causes
from prism.reports.content import PreviousRun
from prism.reports.message.course import course
from prism.reports.message.outlook import outlook_paragraph
from prism.reports.message.revision import revision_paragraph
from prism.reports.message.risk import risk_paragraph
from prism.reports.paths import VariablePath, variable_paths
from prism.reports.sections.summary import summary_section
from prism.reports.wording import fixed, one_line
from tests.reports.simulated import AHEAD, LAST, forecast_of, simulated_content

CONTENT = simulated_content(variables=2, shocks=3, parameters=1)
CAUSES_OF_OTHERS = Causes(CONTENT.decomposition)
GDP, PRICES = "real_gdp_growth", "core_pce_inflation"


def path_of(past, ahead, name="x", unit="percent", spread=1.0, floor=None):
    """The data end in 2026Q1. A simulated forecast's year is its fourth quarter."""
    history = pd.Series(past, pd.period_range(end=LAST, periods=len(past), freq="Q"), dtype=float)
    forecast = forecast_of({name: pd.Series(ahead, AHEAD[: len(ahead)], dtype=float)}, spread)
    transform = "growth" if name in (GDP, PRICES) else "level"
    return VariablePath.of(ReportedVariable(name, "X", unit, name, history, transform, floor=floor), forecast)


def by_year(name, last, this, following):
    return path_of([last] * 5, [this] * 3 + [following] * 4, name)


@pytest.mark.parametrize(
    ("past", "ahead", "expected"),
    [
        (
            [4.0],
            [4.2, 4.4, 4.6, 4.9, 4.7, 4.5, 4.4, 9.0],
            "rises from 4.0% in 2026Q1 to 4.9% in 2027Q1, then falls to 4.4% at the end of 2027",
        ),
        ([4.01], [4.1, 4.2, 4.1, 4.0, 3.9, 3.9, 3.9], "stays near 4.0% through 2027"),
        ([1.0], [-0.5], "falls from 1.0% in 2026Q1 to −0.5% in 2026Q2"),
        ([], [2.0, 3.0], "rises from 2.0% in 2026Q2 to 3.0% in 2026Q3"),
        ([], [2.0], "is 2.0% in 2026Q2"),
        ([3.0, np.nan], [2.0], "falls from 3.0% at the end of 2025 to 2.0% in 2026Q2"),
    ],
)
def test_the_course_of_a_level(past, ahead, expected):
    assert course(path_of(past, ahead)) == expected


def test_growth_is_told_by_year_from_the_compounded_quarters():
    path = path_of([-30, 40, 0, 0, 9], [1, 1, 1, 3, 3, 3, 3], GDP)
    assert path.published_year(2025) == pytest.approx(100 * ((0.7 * 1.4) ** 0.25 - 1))
    assert np.isnan(path.published_year(2024))
    assert course(path) == "rises from −0.5% in 2025 to 1.0% in 2026 and 3.0% in 2027"


def test_small_numbers_without_a_unit_keep_their_digits():
    path = path_of([0.0042], [0.0031], unit="", spread=1e-4)
    assert course(path) == "falls from 0.0042 in 2026Q1 to 0.0031 in 2026Q2"


def test_a_gross_rate_keeps_the_digits_in_which_it_moves():
    path = path_of([1.004], [1.012], unit="", spread=0.002)
    assert course(path) == "rises from 1.004 in 2026Q1 to 1.012 in 2026Q2"


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.lists(st.floats(1.6, 2.4), min_size=2, max_size=8))
def test_the_words_never_contradict_the_numbers(values):
    tenths = {str(LAST + i): round(10 * round(value, 1)) for i, value in enumerate(values)}
    text = re.sub(r"at the end of (\d+)", r"in \1Q4", course(path_of(values[:1], values[1:])))
    if text.startswith("stays near"):
        assert max(abs(each - tenths[str(LAST)]) for each in tenths.values()) <= 3
        return
    told = [(round(10 * float(number)), when) for number, when in re.findall(r"([\d.]+)% in (\w+)", text)]
    assert all(number == tenths[when] for number, when in told)
    moves = np.sign(np.diff([number for number, _ in told]))
    verbs = [1 if verb in ("rises", "up") else -1 for verb in re.findall("rises|falls|up|down", text)]
    assert verbs == list(moves)


@pytest.mark.parametrize(
    ("growth", "inflation", "expected"),
    [
        ((2, 2.1, 2.2), (3, 2.6, 2.2), "Growth holds steady, and inflation eases"),
        ((2, 2.1, 2.2), (4, 3.4, 2.9), "Growth holds steady, and inflation eases but stays above 2%"),
        ((2, 2.1, 2.2), (0.5, 1, 1.5), "Growth holds steady, and inflation rises but stays below 2%"),
        ((3, 1, 2), (2, 3, 2.5), "Growth slows for a time, and inflation rises before it eases"),
        ((2, 2.3, 2.6), (2, 2.1, 2), "Growth picks up, and inflation changes little"),
        ((2, -1, 2), (2, 2, 2.4), "A recession lies ahead, and inflation rises"),
        ((-1, -1, 2), (2, 1, 2), "The economy is in recession, and inflation dips before it rises"),
    ],
)
def test_the_headline(growth, inflation, expected):
    paths = [by_year(GDP, *growth), by_year(PRICES, *inflation)]
    assert outlook_paragraph(paths, CAUSES_OF_OTHERS, 2).lead == expected


@pytest.mark.parametrize(
    ("past", "ahead", "expected"),
    [
        ([2, -1], [-1, 2, 2], "Output shrinks in 2026Q1 and 2026Q2."),
        ([2, 2], [1, -1, -1, -1, 2], "Output shrinks in every quarter from 2026Q3 to 2027Q1."),
        ([-1, -1], [2, -1, 2, -1], None),
    ],
)
def test_a_recession_may_begin_in_the_data_but_not_end_there(past, ahead, expected):
    text = outlook_paragraph([path_of(past, ahead, GDP)], CAUSES_OF_OTHERS, 2).text
    assert text.endswith(expected) if expected else "shrinks" not in text


def test_each_variable_has_its_own_sentence():
    rate = path_of([2.2], [3.0, 3.6, 3.5, 3.4, 3.3, 3.2, 3.1], "fed_funds_rate")
    paths = [by_year(GDP, 0.3, 1.8, 1.5), by_year(PRICES, 4.6, 3, 2.1), rate]
    assert outlook_paragraph(paths, CAUSES_OF_OTHERS, 2).text == (
        "The economy grows by 1.8% in 2026 and 1.5% in 2027, after 0.3% in 2025. Core inflation falls from "
        "4.6% in 2025 to 3.0% in 2026 and 2.1% in 2027, close to the 2% objective. The funds rate, 2.2% in "
        "2026Q1, peaks at 3.6% in 2026Q3 and is 3.1% at the end of 2027."
    )


def test_a_spell_at_the_bound_is_dated():
    path = path_of([2], [1, 0.1, 0.1, 0.6, 0.1], "fed_funds_rate", floor=0.1)
    assert outlook_paragraph([path], CAUSES_OF_OTHERS, 2).text.endswith("lower bound from 2026Q3 to 2026Q4.")


@pytest.mark.parametrize(
    ("rival", "expected"), [(1, "shock 2 as the main force keeping growth below"), (7, None)]
)
def test_a_force_is_named_only_if_it_takes_the_year_ahead_away_from_trend(rival, expected):
    parts = CONTENT.decomposition.parts.query("variable == 'variable_0'").assign(variable=GDP, value=0.0)
    parts.loc[(parts["component"] == "shock_1") & parts["quarter"].isin(AHEAD[:4]), "value"] = -7.0
    parts.loc[(parts["component"] == "shock_2") & ~parts["quarter"].isin(AHEAD[:4]), "value"] = 50.0
    parts.loc[parts["component"] == "shock_0", "value"] = rival
    text = outlook_paragraph(
        [by_year(GDP, 2, 2, 2)], Causes(replace(CONTENT.decomposition, parts=parts)), 2
    ).text
    assert expected in text if expected else "force" not in text


def previous_with(old, path, causes):
    rows = [(path.variable.name, when, "cause", *part) for when in AHEAD for part in causes.items()]
    parts = pd.DataFrame(rows, columns=["variable", "quarter", "split", "component", "value"])
    labels = {name: (CAUSES | {"judgement": "Judgement"})[name] for name in causes}
    changes = Changes(parts, parts, {"cause": labels}, (path.variable,), LAST - 1, LAST) if causes else None
    forecast = forecast_of({path.variable.name: pd.Series(old, AHEAD)})
    return PreviousRun("old", date(2026, 2, 20), LAST - 1, forecast=forecast, changes=changes)


@pytest.mark.parametrize(
    ("old", "causes", "ending"),
    [
        (4.0, {"revisions": -2, "judgement": 3}, "up from 4.0% to 5.0%, mainly because of judgement."),
        (4.0, {"new_data": 3, "adjustment": -2.9, "judgement": 0.9}, "5.0%, mainly because of judgement."),
        (4.0, {"new_data": 3, "model_change": -2}, "up from 4.0% to 5.0%."),
        (
            6.0,
            {"revisions": -0.4, "judgement": -0.3, "adjustment": -0.3},
            "partly because of data revisions.",
        ),
        (4.0, {"revisions": 0.1}, "is revised up from 4.0% to 5.0%."),  # too little of it is explained
        (6.0, {}, "Unemployment at the end of 2026 is revised down from 6.0% to 5.0%."),
        (5.1, {}, "The outlook for 2026 has hardly changed."),
    ],
)
def test_the_revision_and_its_cause(old, causes, ending):
    path = path_of([4], [5] * 7, "unemployment_rate")
    assert revision_paragraph([path], previous_with(old, path, causes)).text.endswith(ending)


def test_lesser_revisions_share_a_sentence():
    paths = [path_of([4], [new] * 7, name) for name, new in zip("abcd", (9, 8, 7, 6), strict=True)]
    paths = [replace(path, variable=replace(path.variable, label=path.variable.name)) for path in paths]
    old = forecast_of({name: pd.Series(5.0, AHEAD) for name in "abcd"})
    previous = PreviousRun("old", date(2026, 2, 20), LAST - 1, forecast=old)
    assert revision_paragraph(paths, previous).text.endswith("C and d are revised up.")


def test_nothing_is_revised_without_a_previous_forecast():
    failed = PreviousRun("old", date(2026, 2, 20), LAST - 1)
    assert [revision_paragraph([by_year(GDP, 2, 2, 2)], each) for each in (None, failed)] == [None, None]


@pytest.mark.parametrize(
    ("recession", "inflation", "opening"),
    [
        (0.3, 0.1, "The main risk is a recession by 2027Q1, with a probability of 30%. There"),
        (
            0.001,
            0.2,
            "The main risk is core inflation above 3% in 2027, with a probability of 20%. The chance",
        ),
        (0.8, 0.1, "A recession by 2027Q1 is more likely than not, at 80%. The main other risk is core"),
        (0.001, 0.01, "The chance of a recession by 2027Q1 is under 1%. There is a two-in-three chance"),
    ],
)
def test_the_main_risk_is_the_likeliest_of_the_year_ahead(recession, inflation, opening):
    rows = [
        ("recession", "2026Q2:2027Q1", recession),
        ("recession", "2026Q2:2028Q1", 0.45),
        ("high_inflation", "2026", 0.49),
        ("high_inflation", "2027", inflation),
    ]
    risks = pd.DataFrame(rows, columns=["kind", "period", "probability"])
    paths = [by_year(GDP, 2, 2, 2), by_year(PRICES, 2, 2, 2)]
    assert risk_paragraph(paths, risks, Standards()).text.startswith(opening)


def test_the_objective_and_the_risks_are_the_recipes():
    paths = [by_year(GDP, 2, 2, 2), by_year(PRICES, 6, 5, 4.1)]
    assert "close to the 4% objective" in outlook_paragraph(paths, CAUSES_OF_OTHERS, 4).text
    risks = pd.DataFrame({"kind": ["high_inflation"], "period": "2027", "probability": 0.2})
    text = risk_paragraph(paths, risks, Standards(inflation_range=(2, 6))).text
    assert text.startswith("The main risk is core inflation above 6% in 2027")


def test_the_table_sets_the_survey_and_the_previous_forecast_under_each_variable():
    paths = variable_paths(CONTENT.data.reported, CONTENT.forecast)
    asked = pd.DataFrame({"variable_0": [10.0, 20, 30, 40, 50], "variable_1": [1.0, 2, 3, 4, 5]}, AHEAD[:5])
    data = replace(CONTENT.data, survey=Survey(AHEAD[0], asked))
    content = replace(CONTENT, data=data, previous=previous_with(7.0, paths[1], {}))
    rows = [
        [cell.text for cell in row.cells]
        for row in summary_section(content, paths, CAUSES_OF_OTHERS).blocks[-1].rows
    ]
    compounded = 100 * (((1 + paths[0].history[LAST] / 100) * 1.1 * 1.2 * 1.3) ** 0.25 - 1)
    assert [row[0] for row in rows] == ["Output growth", "SPF", "Rate 1", "Previous forecast", "SPF"]
    assert rows[1][1:] == ["", f"{compounded:.1f}", "", "", ""]  # it does not reach the end of 2027
    assert rows[3][1:] == ["", "7.0", "7.0", "7.0", "7.0"]
    assert rows[4][2] == "3.0"


def test_diagnostics_come_last():
    titles = [section.title for section in briefing_document(CONTENT).sections if section.blocks]
    assert titles[0] == "Summary"
    assert titles[-2:] == ["Appendix C. Estimates", "Appendix D. Data notes"]


@pytest.mark.parametrize(
    ("value", "text"), [(-0.04, "0.0"), (-1.26, "−1.3"), (1234.5, "+1,234.5"), (np.nan, "–"), (np.inf, "–")]
)
def test_signed_numbers(value, text):
    assert fixed(value, 1, signed=True) == text


def test_unprintable_characters_are_dropped():
    assert one_line("a\x00b\r\n\n c\u202e\ud800\td") == "ab c d"
