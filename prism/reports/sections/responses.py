"""How the model's economy answers each shock."""

from collections.abc import Mapping, Sequence

import pandas as pd

from prism.recipes.dataset import ReportedVariable
from prism.reports.blocks import Block, Charts, Panel, Paragraph, Section
from prism.reports.charts import canvas
from prism.reports.charts.impulses import RESPONSE_LEGEND, draw_response

MOST_PANELS = 32  # a large model has hundreds of responses, which nobody would leaf through


def responses_section(
    responses: pd.DataFrame, variables: Sequence[ReportedVariable], shock_labels: Mapping[str, str]
) -> Section:
    pairs = dict(iter(responses.groupby(["shock", "variable"], sort=False)))
    shocks = list(responses["shock"].unique())
    variables = [variable for variable in variables if any((s, variable.name) in pairs for s in shocks)]
    if not variables:
        return Section("Impulse responses", ())
    shown = variables[: max(4, MOST_PANELS // len(shocks) // 4 * 4)]
    text = (
        "The effect of a shock of one standard deviation, in each variable's own units, by quarter: the "
        "shock strikes in quarter 1."
    )
    has_ranges = (responses["p95"] - responses["p05"]).max() > 1e-9
    text += " The ranges show uncertainty about the parameters." * bool(has_ranges)
    if len(shown) < len(variables):
        text += f" The first {len(shown)} of {len(variables)} variables are drawn; the workbook has them all."
    blocks: list[Block] = [Paragraph(text)]
    sizes = responses[responses["variable"].isin([v.name for v in shown])].groupby("shock")["p50"]
    shocks = [shock for shock in shocks if sizes.get_group(shock).abs().max() > 1e-9]  # others are flat lines
    for shock in shocks:
        panels = []
        for variable in shown:
            if (shock, variable.name) in pairs:
                figure, axes = canvas.bare_chart(canvas.QUARTER, left=0.38)
                draw_response(axes, pairs[shock, variable.name])
                panels.append(Panel(variable.label, figure))
        legend = RESPONSE_LEGEND if shock == shocks[0] and has_ranges else ()
        blocks.append(Charts(shock_labels.get(shock) or shock, tuple(panels), legend, columns=4))
    return Section("Impulse responses", tuple(blocks), new_page=True)
