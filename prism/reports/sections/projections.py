"""The forecast in the form of the FOMC's projections, how tight policy is, and the drivers behind them."""

from collections.abc import Sequence

from prism.errors import listed
from prism.forecasts.longer_run import NEUTRAL, ROLES, LongerRun, Stance
from prism.reports.blocks import Cell, Paragraph, Row, Section, Table, cells
from prism.reports.paths import VariablePath
from prism.reports.sections.outlook import annual_label, forecast_cell
from prism.reports.wording import chance, fixed

YEARS = 4
_CLEAR = 0.84  # the chance from which policy is called one thing or the other


def projections_section(
    paths: Sequence[VariablePath], longer_run: LongerRun | None, stance: Stance | None
) -> Section:
    title = "Projections and the stance of policy"
    if longer_run is None or not len(paths[0].annual):
        return Section(title, ())
    blocks = [_stance(stance, longer_run)] if stance else []
    tables = filter(None, [_projections(paths, longer_run), _drivers(paths)])
    return Section(title, (*blocks, *tables))


def _stance(stance: Stance, longer_run: LongerRun) -> Paragraph:
    likely, neutral, gap = stance.chance_restrictive, stance.neutral, stance.gap
    lead = "Policy is about neutral"
    if max(likely, 1 - likely) >= _CLEAR:
        lead = f"Policy is {'restrictive' if likely > 0.5 else 'accommodative'}"
    elif abs(gap["mean"]) >= 0.25:
        lead = f"Policy is probably {'restrictive' if likely > 0.5 else 'accommodative'}"
    text = (
        f"In {stance.quarter} the policy rate is {fixed(stance.rate, 1)}%, and inflation over the year after "
        f"is forecast at {fixed(stance.expected_inflation, 1)}%, so the real rate is "
        f"{fixed(stance.rate - stance.expected_inflation, 1)}%. The neutral real rate is estimated at "
        f"{fixed(neutral['mean'], 1)}% (68% range {fixed(neutral['p16'], 1)} to {fixed(neutral['p84'], 1)}). "
        f"The real rate less the neutral one is {fixed(gap['mean'], 1, signed=True)} points "
        f"({fixed(gap['p16'], 1, signed=True)} to {fixed(gap['p84'], 1, signed=True)}), and the chance that "
        f"policy is restrictive is {chance(likely)}."
    )
    if NEUTRAL in longer_run.judged:
        text += f" The staff expect the neutral rate to move to {fixed(longer_run.values[NEUTRAL], 1)}%."
    return Paragraph(text, lead)


def _projections(paths: Sequence[VariablePath], longer_run: LongerRun) -> Table:
    years, values = paths[0].annual.index[:YEARS], longer_run.values
    ends: dict[str | None, float] = {role: values[key] for key, role in ROLES.items() if key in values}
    ends["policy_rate"] = longer_run.policy_rate
    # As the FOMC orders them: activity, then prices, then the rate.
    order = ["output", "unemployment", "inflation", "policy_rate"]
    main = sorted((p for p in paths if p.variable.role), key=lambda p: order.index(str(p.variable.role)))
    beside = [p for p in paths if p.variable.beside]
    rows = []
    for path in main:
        role = path.variable.role
        for each in (path, *(p for p in beside if p.variable.beside == role)):
            end = each.style.number(ends[role]) if each is path or role == "inflation" else ""
            own = (forecast_cell(each, each.annual.loc[year]) for year in years)
            rows.append(Row((annual_label(each), *own, Cell(end))))
    note = (
        "Means, with 68% ranges. The longer run is where the forecast settles once every shock has passed. "
        f"Its policy rate is inflation plus the neutral rate of {fixed(values[NEUTRAL], 1)}%."
    )
    if longer_run.judged:
        note += f" The staff set its {listed([key.replace('_', ' ') for key in longer_run.judged])}."
    header = cells("", *map(str, years), "Longer run")
    return Table("Economic projections", header, tuple(rows), note, shaded_columns=(len(header) - 1,))


def _drivers(paths: Sequence[VariablePath]) -> Table | None:
    """One with no data has no level to show."""
    if not (known := [path for path in paths if path.variable.driver and len(path.history)]):
        return None
    years = paths[0].annual.index[:YEARS]
    rows = (
        Row(
            cells(
                Cell(path.variable.label, path.variable.unit),
                Cell(path.style.number(path.history.iloc[-1]), str(path.history.index[-1])),
                *(path.style.number(path.annual.at[year, "p50"]) for year in years),
            )
        )
        for path in known
    )
    note = "Medians for the fourth quarter. Unless a round holds it, each returns slowly towards its trend."
    header = cells("", "Latest", *map(str, years))
    return Table(
        "What the forecast assumes", header, tuple(rows), note, shaded_columns=(1,), details_beside=True
    )
