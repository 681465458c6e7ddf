"""The tables for data that carry none: those of US recipes, of earlier releases, and ready-made ones."""

from prism.recipes.dataset import Dataset, with_role
from prism.recipes.indicators import YieldCurve
from prism.recipes.monthly import Indicators
from prism.recipes.us.indicators import US_INDICATORS
from prism.recipes.us.signals import YIELD_CURVES


def indicators_of(data: Dataset) -> Indicators:
    return US_INDICATORS if data.indicators is None else data.indicators


def yield_curve_of(data: Dataset) -> YieldCurve | None:
    rate = with_role(data.reported, "policy_rate")
    return data.yield_curve or (YIELD_CURVES.get(rate.name) if rate and not data.abroad else None)
