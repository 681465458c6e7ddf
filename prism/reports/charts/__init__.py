"""Charts for notebooks. Each function returns a matplotlib figure with its titles and legend."""

from prism.reports.charts.decompositions import decomposition
from prism.reports.charts.fans import fan
from prism.reports.charts.impulses import responses
from prism.reports.charts.parameters import prior_posterior, trace

__all__ = ["decomposition", "fan", "prior_posterior", "responses", "trace"]
