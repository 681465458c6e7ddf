"""The parts of a briefing that the estimation settles. A revision reuses them, and their many charts."""

import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import pandas as pd

from prism.checks.check import Check
from prism.estimation.posterior import Posterior
from prism.recipes.dataset import ReportedVariable
from prism.reports.blocks import Document, Drawn, Section
from prism.reports.formats.view import View, svg, view_of
from prism.reports.sections.estimates import estimates_section
from prism.reports.sections.responses import responses_section
from prism.version import VERSION


@dataclass(frozen=True)
class Settled:
    sections: tuple[Section, ...]
    checks: tuple[Check, ...]


@dataclass(frozen=True, eq=False)
class Estimates:
    """What those sections show. The fields are as in BriefingContent."""

    posterior: Posterior
    prior_densities: pd.DataFrame
    responses: pd.DataFrame
    shock_labels: dict[str, str]
    reported: tuple[ReportedVariable, ...]

    @property
    def panels(self) -> int:
        return 4 * len(self.shock_labels) + len(self.posterior.summary)


def estimates_sections(of: Estimates) -> tuple[Section, ...]:
    return (
        responses_section(of.responses, of.reported, of.shock_labels),
        estimates_section(of.posterior, of.prior_densities),
    )


def draw_estimates(estimates: Estimates) -> list[View]:
    return list(view_of(Document("", "", (), (), estimates_sections(estimates), ""), svg)["sections"])


def pack_settled(sections: list[View], checks: Sequence[Check]) -> bytes:
    rows = [asdict(check) | {"value": float(check.value)} for check in checks]
    return zlib.compress(json.dumps({"prism": VERSION, "sections": sections, "checks": rows}).encode())


def unpack_settled(packed: bytes) -> Settled | None:
    """None if they must be made again: another release of prism may lay them out differently."""
    if not packed or (found := json.loads(zlib.decompress(packed)))["prism"] != VERSION:
        return None
    sections = (Section(s["title"], tuple(map(Drawn, s["blocks"])), s["new_page"]) for s in found["sections"])
    return Settled(tuple(sections), tuple(Check(**check) for check in found["checks"]))
