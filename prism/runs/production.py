"""Which forecast a run publishes."""

from prism.forecasts.fit import Fit
from prism.forecasts.nowcast.results import NowcastPage
from prism.forecasts.production.adjustment import AdjustedFit
from prism.forecasts.production.pool import applies_to, production_adjustment
from prism.runs.request import RunRequest


def published_fit(fit: Fit, request: RunRequest, page: NowcastPage | str | None) -> Fit:
    """The production forecast, unless the model's own is asked for or the data are not the US recipe's."""
    if request.structural or not applies_to(fit.data):
        return fit
    nowcast = page.nowcast.observations if isinstance(page, NowcastPage) else None
    return AdjustedFit(fit, production_adjustment(fit, nowcast))
