"""The main risk, and how sure the forecast is."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from prism.recipes.standards import Standards
from prism.reports.blocks import Paragraph
from prism.reports.message.course import focus_year, in_role, name_of, opening
from prism.reports.paths import VariablePath

REMOTE, VERY_LIKELY = 0.05, 0.85
EXPECTED = 0.5  # what is likelier than this is the forecast, and no longer a risk to it


def risk_paragraph(
    paths: Sequence[VariablePath], risks: pd.DataFrame | None, standards: Standards
) -> Paragraph:
    """The likeliest standard event of the year ahead that is not expected. A recession is always given."""
    events = [] if risks is None else _year_ahead(risks, paths, standards)
    possible = [event for event in events if REMOTE <= event.probability <= EXPECTED]
    main = max(possible, key=lambda event: event.probability, default=None)
    sentences = [f"The main risk is {main.words}, with a probability of {_odds(main)}."] if main else []
    if likely := [event for event in events if event.probability > EXPECTED and event.kind != "bound"]:
        surest = max(likely, key=lambda event: (event.kind == "recession", event.probability))
        how = "very likely" if surest.probability > VERY_LIKELY else "more likely than not"
        sentences.insert(0, f"{opening(surest.words)} is {how}, at {_odds(surest)}.")
        sentences[1:] = [text.replace("The main risk", "The main other risk") for text in sentences[1:]]
    for event in events:
        if event.kind == "recession" and event is not main and event.probability <= EXPECTED:
            sentences.append(f"The chance of {event.words} is {_odds(event)}.")
    return Paragraph(" ".join([*sentences, _range(paths[0])]), "Risks" if sentences else "Uncertainty")


def _year_ahead(risks: pd.DataFrame, paths: Sequence[VariablePath], standards: Standards) -> list[Any]:
    """The rows that end four quarters ahead, or in that quarter's year, each with its `words`."""
    end, (low, high), rise = (
        paths[0].quarterly.index[0] + 3,
        standards.inflation_range,
        standards.unemployment_rise,
    )
    inflation = name_of(path) if (path := in_role(paths, "inflation")) else "inflation"
    points = "a point" if rise == 1 else f"{rise:g} points"
    words = {
        "recession": "a recession by ",
        "high_inflation": f"{inflation} above {high:g}% in ",
        "low_inflation": f"{inflation} below {low:g}% in ",
        "unemployment": f"a rise in unemployment of {points} or more by ",
        "bound": "the policy rate at its lower bound by ",
    }
    ends = risks["period"].map(lambda period: period.rpartition(":")[2])
    rows = risks[risks["kind"].isin(list(words)) & ends.isin([str(end), str(end.year)])]
    return list(
        rows.assign(words=[words[kind] + ends[row] for row, kind in rows["kind"].items()]).itertuples()
    )


def _odds(event: Any) -> str:
    share = event.probability
    return "under 1%" if share < 0.005 else "over 99%" if share >= 0.995 else f"{share:.0%}"


def _range(path: VariablePath) -> str:
    if (year := focus_year(path)) in path.annual.index:
        row, when = path.annual.loc[year], f"in {year}" if path.is_growth else f"at the end of {year}"
    else:
        row, when = path.quarterly.iloc[-1], f"in {path.quarterly.index[-1]}"
    low, high = path.style.amount(row["p16"]), path.style.amount(row["p84"])
    if low == high:
        return f"The forecast leaves little room for {name_of(path)} {when} to differ from {low}."
    return f"There is a two-in-three chance that {name_of(path)} {when} is between {low} and {high}."
