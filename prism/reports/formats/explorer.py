"""explorer.html: one page that holds its script, its chart library and its numbers."""

import base64
import hashlib
import math
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from prism.forecasts.results import Forecast
from prism.reports.blocks import Document
from prism.reports.content import BriefingContent
from prism.reports.formats.templating import render
from prism.reports.formats.view import svg, view_of
from prism.reports.paths import VariablePath, variable_paths
from prism.reports.sections.outlook import annual_label
from prism.reports.wording import one_line
from prism.scenarios.explorer import DriverLever, Levers

EXPLORER = "explorer.html"
PAST_QUARTERS = 6


def write_explorer(content: BriefingContent, levers: Levers, document: Document, folder: Path) -> None:
    """`document` is the briefing, whose title and notices the page repeats."""
    licence = f"/*! uPlot\n{_asset('uplot/LICENSE')}*/\n"
    script = licence + "\n".join(map(_asset, ("uplot/uPlot.iife.min.js", "explorer_model.js", "explorer.js")))
    style = "\n".join(map(_asset, ("uplot/uPlot.min.css", "briefing.css", "explorer.css")))
    heading = Document(
        document.title, document.subtitle, document.facts, document.notices, (), document.footer
    )
    page = render(
        "explorer.html.j2",
        document=view_of(heading, svg),
        data=_data(content, levers),
        script=script,
        style=style,
        policy=f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'",
    )
    (folder / EXPLORER).write_bytes(page.encode())


def _data(content: BriefingContent, levers: Levers) -> dict[str, Any]:
    paths = variable_paths(content.data.reported, content.forecast)[: content.data.headline]
    quarters = paths[0].quarterly.index
    past = pd.period_range(end=quarters[0] - 1, periods=PAST_QUARTERS)
    shocks = [
        {
            "name": shock.name,
            "label": one_line(shock.label),
            "responses": [_numbers(shock.values[path.variable.name]) for path in paths],
        }
        for shock in levers.shocks
    ]
    return {
        "run": one_line(content.run_id),
        "past": list(map(str, past)),
        "quarters": list(map(str, quarters)),
        "years": list(map(str, paths[0].annual.index)),
        "first": (levers.first - quarters[0]).n,
        "variables": [_variable(path, past) for path in paths],
        "shocks": shocks,
        "drivers": [_driver(driver, levers, content.forecast) for driver in levers.drivers],
        "rate": levers.rate,
        "policyShock": levers.policy_shock,
    }


def _variable(path: VariablePath, past: pd.PeriodIndex) -> dict[str, Any]:
    variable = path.variable
    return {
        "name": variable.name,
        "label": one_line(variable.label),
        "unit": one_line(variable.unit),
        "annualUnit": one_line(annual_label(path).detail),
        "transform": variable.transform,
        "floor": variable.floor,
        "decimals": path.style.decimals + 1,
        "history": _numbers(path.history.reindex(past)),
        "annual": _numbers(path.annual["mean"]),
        **{name: _numbers(path.quarterly[name]) for name in ("mean", "p16", "p84")},
    }


def _driver(driver: DriverLever, levers: Levers, forecast: Forecast) -> dict[str, Any]:
    variable, path = driver.variable, VariablePath.of(driver.variable, forecast)
    return {
        "name": variable.name,
        "label": one_line(variable.label),
        "unit": one_line(variable.unit),
        "inPoints": variable.in_points,
        "transform": variable.transform,
        "reach": variable.reach,
        "decimals": path.style.decimals,
        "mean": _numbers(path.quarterly["mean"]),
        "observed": not path.history.empty,
        "shock": [shock.name for shock in levers.shocks].index(driver.shock),
        "responses": [_numbers(shock.values[variable.name]) for shock in levers.shocks],
    }


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(f"{value:.10g}") if math.isfinite(value) else None for value in values]


def _asset(name: str) -> str:
    return (files("prism.reports") / "templates" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """Only the very script and style that were written may run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
