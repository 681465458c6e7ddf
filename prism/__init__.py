"""DSGE forecasting in production.

store = prism.open_store()
store.run(quick=True).forecast.table()
store.fit().scenario("recession").plot()
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from prism.errors import PrismError
from prism.moved import forward_moved_modules
from prism.version import VERSION as __version__

if TYPE_CHECKING:
    from prism.api.doctor import doctor
    from prism.api.estimation import (
        check_bargaining,
        check_priors,
        compare_evidence,
        estimate_parameters,
        match_var,
    )
    from prism.api.file_commands import conditional_forecast, shock_decomposition
    from prism.api.fit import compare, estimate, read_observables, sample_data
    from prism.api.models import check_fit, convert_model, identify, list_models, log_likelihood
    from prism.api.store import Store, open_store
    from prism.fit import Fit
    from prism.models.loading import load_model
    from prism.models.model import Model
    from prism.models.piecewise import occbin
    from prism.models.simple_rules import optimal_rule
    from prism.models.stacked import perfect_foresight
    from prism.replications.catalogue import replicate
    from prism.scenarios.scenario import Scenario

# Imported on first use, so that the command line starts at once.
_MODULES = {
    "api.doctor": "doctor",
    "api.estimation": "check_bargaining check_priors compare_evidence estimate_parameters match_var",
    "api.file_commands": "conditional_forecast shock_decomposition",
    "api.fit": "compare estimate read_observables sample_data",
    "api.models": "check_fit convert_model identify list_models log_likelihood",
    "api.store": "Store open_store",
    "fit": "Fit",
    "models.loading": "load_model",
    "models.model": "Model",
    "models.piecewise": "occbin",
    "models.simple_rules": "optimal_rule",
    "models.stacked": "perfect_foresight",
    "replications.catalogue": "replicate",
    "scenarios.scenario": "Scenario",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = sorted(["PrismError", "__version__", *_HOMES])
forward_moved_modules()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'prism' has no attribute '{name}'")
    return getattr(import_module(f"prism.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
