"""Modules that a release had in another place. Each can still be imported by its old name."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "prism.forecasts.fit": "prism.fit",
    "prism.forecasts.nowcast": "prism.signals.nowcast",
    "prism.forecasts.nowcast.conditioning": "prism.fit",
    "prism.forecasts.nowcast.estimate": "prism.signals.nowcast.estimate",
    "prism.forecasts.nowcast.model": "prism.signals.nowcast.model",
    "prism.forecasts.nowcast.results": "prism.signals.nowcast.results",
    "prism.forecasts.production": "prism.signals",
    "prism.forecasts.production.adjustment": "prism.forecasts.adjustment",
    "prism.reports.mail": "prism.delivery.mail",
    "prism.reports.mail.compose": "prism.delivery.mail.compose",
    "prism.reports.mail.credentials": "prism.delivery.mail.credentials",
    "prism.reports.mail.oauth": "prism.delivery.mail.oauth",
    "prism.reports.mail.smtp": "prism.delivery.mail.smtp",
    "prism.runs.clock": "prism.clock",
    "prism.runs.delivery": "prism.delivery.dispatch",
    "prism.runs.outbox": "prism.delivery.outbox",
    "prism.scenarios.judgement": "prism.forecasts.judgement",
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        found = vars(import_module(_MOVED[module.__name__]))
        vars(module).update({k: v for k, v in found.items() if k[0] != "_" and not isinstance(v, ModuleType)})


def forward_moved_modules() -> None:
    sys.meta_path.insert(0, _Forwarder())
