"""The papers that can be replicated: one module each, with a function `replicate(request)`."""

from importlib import import_module

from prism.errors import PrismError, suggest
from prism.replications.comparison import Replication
from prism.replications.request import Request

MODULES = {
    "prism2": "prism2",
    "gsw": "gsw",
    "farmer-hollenhorst": "farmer_hollenhorst",
    "ctw-open": "ctw_open",
    "ctw-handbook": "ctw_handbook",
}


def replicate(name: str, request: Request) -> Replication:
    if name not in MODULES:
        raise PrismError(f"There is no replication '{name}'. {suggest(name, MODULES)}")
    return import_module(f"prism.replications.{MODULES[name]}").replicate(request)
