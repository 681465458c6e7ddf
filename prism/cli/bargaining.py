"""`prism model bargaining`."""

from pathlib import Path
from typing import Annotated

import typer

from prism.cli.arguments import Defines, ModelName, SetValues, chosen_model
from prism.cli.output import CsvFlag, remark, show_table


def bargaining(
    model: ModelName,
    data: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check each quarter of these data instead.")
    ] = None,
    values: SetValues = None,
    defines: Defines = None,
    csv: CsvFlag = False,
) -> None:
    """Whether each cohort's wage stays between what workers and what agencies accept."""
    from prism.forecasts.bargaining import bargaining_history, bargaining_set, describe_history, describe_risk
    from prism.forecasts.fit import Fit
    from prism.ingestion.loading import load_file

    chosen = chosen_model(model, values, defines)
    table = bargaining_set(chosen)
    finding = describe_risk(table)
    if data:
        table = bargaining_history(Fit(chosen, load_file(data, chosen.observables), draws=1))
        finding = describe_history(table)
    show_table(table, csv, ".4f")
    remark(finding)
