"""The result of an estimation: draws by parameter name, and how far to trust them."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from prism.display import as_html
from prism.errors import PrismError

MAX_R_HAT = 1.05
MIN_EFFECTIVE_DRAWS = 400
CALIBRATED = (
    "The model is calibrated. Nothing is estimated, so the bands leave out uncertainty about parameters."
)
_SUMMARY = (
    "label",
    "prior",
    "prior_mean",
    "prior_sd",
    "mode",
    "mean",
    "sd",
    "p05",
    "p50",
    "p95",
    "r_hat",
    "ess",
)


@dataclass(frozen=True, eq=False)
class Posterior:
    draws: pd.DataFrame  # one column a parameter; rows are indexed by (chain, draw)
    summary: pd.DataFrame  # one row a parameter, and the columns of _SUMMARY
    sampler: str
    seed: int
    log_posterior_at_mode: float
    log_marginal_likelihood: float | None = None
    log_marginal_likelihood_error: float | None = None
    notes: tuple[str, ...] = ()  # findings that are not failures, such as a second mode
    mode_weights: tuple[float, ...] = ()  # each mode's share of the mass, by Laplace's approximation

    @classmethod
    def calibrated(cls, seed: int) -> "Posterior":
        """Of a model that estimates nothing: one draw, of no parameters."""
        draws = pd.DataFrame(index=pd.MultiIndex.from_tuples([(0, 0)], names=["chain", "draw"]))
        summary = pd.DataFrame(
            index=pd.Index([], dtype=object, name="parameter"), columns=_SUMMARY, dtype=float
        )
        return cls(draws, summary, "none", seed, math.nan, notes=(CALIBRATED,))

    @property
    def is_calibration(self) -> bool:
        return self.summary.empty

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why these draws should not be relied on; empty when the diagnostics pass."""
        r_hat, ess = self.summary["r_hat"], self.summary["ess"]
        found = []
        if unmixed := list(r_hat.index[~(r_hat < MAX_R_HAT)]):
            found.append(
                f"The chains disagree on {_some(unmixed)}: "
                f"R-hat reaches {r_hat.max():.2f}, and should be under {MAX_R_HAT}."
            )
        if thin := list(ess.index[~(ess >= MIN_EFFECTIVE_DRAWS)]):
            found.append(
                f"Too few effective draws for {_some(thin)}: "
                f"as few as {ess.min():.0f}, where {MIN_EFFECTIVE_DRAWS} are wanted."
            )
        return tuple(found)

    def to_arviz(self) -> Any:
        """The draws by chain, as ArviZ's InferenceData or, from ArviZ 1, its DataTree.

        Examples:
            >>> draws = fit.posterior.to_arviz().posterior["kappa"]
        """
        try:
            import arviz
            import xarray
        except ImportError:
            raise PrismError("ArviZ is not installed. Install it with `pip install arviz`.") from None
        draws = xarray.Dataset.from_dataframe(self.draws)
        if arviz.__version__.startswith("0."):
            return arviz.InferenceData(posterior=draws)
        return xarray.DataTree.from_dict({"posterior": draws})

    def _repr_html_(self) -> str:
        return as_html(
            f"Posterior, from {len(self.draws):,} draws", self.summary, (*self.warnings, *self.notes)
        )


def _some(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 5 else f"{', '.join(names[:4])} and {len(names) - 4} more"
