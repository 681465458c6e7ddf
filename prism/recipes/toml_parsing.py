"""Reading a TOML recipe, and refusing one whose tables contradict each other."""

import re
from collections.abc import Iterator

from pydantic import ValidationError

from prism.errors import DataError, suggest
from prism.recipes.toml_standards import recession_dates, standards_of
from prism.recipes.toml_tables import RecipeTable, explain
from prism.text_files import parse_toml

_SDMX = re.compile(r"[^\s:/=]+:[^\s/]+/\S+")


def parse_recipe(text: str, label: str) -> RecipeTable:
    content = parse_toml(text, label, DataError)
    try:
        table = RecipeTable.model_validate(content)
        for fault in (*_of_observables(table), *_of_series(table), *_of_signals(table)):
            raise DataError(fault)
        standards_of(table, is_us=False)
        recession_dates(table)
    except ValidationError as error:
        raise DataError(f"{label}: {explain(error)}") from None
    except DataError as error:
        raise DataError(f"{label}: {error}") from None
    return table


def _of_observables(table: RecipeTable) -> Iterator[str]:
    steps = table.observables
    names = [step.name or name for name, step in steps.items()]
    for (observable, step), name in zip(steps.items(), names, strict=True):
        if step.scale == 0:
            yield f"the scale of '{observable}' is zero. Give another, or leave it out."
        if step.pool and abs(sum(step.pool) - 1) > 1e-6:
            yield f"the pool of '{observable}' adds up to {sum(step.pool):g}. Make it 1."
        if names.count(name) > 1:
            yield f"two observables are reported as '{name}'. Change one `name`."
        if step.role and [other.role for other in steps.values()].count(step.role) > 1:
            yield f"two observables have the role '{step.role}'. Remove one `role`."
        if step.role in ("output", "inflation") and step.transform in ("log", "gap"):
            yield f'the {step.role} role is for a rate of change. Use transform = "growth".'
        if step.role_as(observable) == "output" and step.transform == "year_on_year":
            yield (
                f"the output role is for growth on the quarter before, and '{observable}' is year on year. "
                'Use transform = "growth", or another `name` and no `role`.'
            )
        if step.nowcast and not table.indicators:
            yield f"'{observable}' asks for a nowcast. List the monthly series for it under [indicators]."


def _of_series(table: RecipeTable) -> Iterator[str]:
    read = {name for step in table.observables.values() for name in step.series + step.per}
    read |= {*table.indicators, *(table.recessions or ())}
    if table.market:
        read |= {*table.market.yields, *filter(None, [table.market.policy_rate])}
    for name, about in table.series.items():
        if name not in read and not (about.sdmx or about.fred):
            yield f"[series.{name}] describes a series that the recipe does not read. {suggest(name, read)}"
        if about.sdmx and not _SDMX.fullmatch(about.sdmx):
            yield (
                f"the sdmx of {name} is '{about.sdmx}'. Write AGENCY:FLOW/KEY, as in "
                '"ECB:EXR/M.USD.EUR.SP00.A".'
            )
        if about.sdmx and about.fred:
            yield f"{name} has both `sdmx` and `fred`. Keep the one that it is to be fetched from."


def _of_signals(table: RecipeTable) -> Iterator[str]:
    roles = {step.role_as(name): step for name, step in table.observables.items()}
    if market := table.market:
        if "policy_rate" not in roles:
            yield '[market] is the path of the policy rate. Give that observable role = "policy_rate".'
        elif not (market.policy_rate or roles["policy_rate"].only_series):
            yield "the policy rate is made of several series. Name one in [market], as `policy_rate`."
        if max(market.yields.values(), default=0) < 12:
            yield "[market] needs a yield of a year or more. Give maturities in months: yields = { Y2 = 24 }."
    if (regime := table.recession_regime) and len(regime.growth) != len(regime.unemployment):
        yield "[recession_regime] needs as many quarters of `unemployment` as of `growth`. Make them equal."
    if table.news and table.nowcast is False:
        yield "a trial of news moves the nowcast. Remove `nowcast = false`, or the [news] tables."
