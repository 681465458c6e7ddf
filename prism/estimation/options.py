"""Choices about an estimation."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from prism.errors import EstimationError, pick

if TYPE_CHECKING:
    from prism.models.model import Model

_STATED = re.compile(r"^[ \t]*// *prism: *(effective_draws|warm_up_rounds) *= *(\d+)", re.MULTILINE)
SAMPLERS = ("auto", "metropolis", "nuts", "smc")


@dataclass(frozen=True)
class EstimationOptions:
    quick: bool = False  # a first look: fewer starts and a short run
    sampler: str = "auto"  # nuts for a large model, and otherwise metropolis
    effective_draws: int = 1000  # sampling goes on until every parameter has this many
    # Where the work is done. The result for a seed does not depend on either.
    workers: int | None = None
    cluster: str | None = None  # the address of a Dask scheduler
    scale_pandemic: bool = True
    warm_up_rounds: int = 6  # in which the proposals are learnt. A quick run has at most four

    def __post_init__(self) -> None:
        pick(self.sampler, dict.fromkeys(SAMPLERS), "There is no sampler", EstimationError)
        if self.effective_draws < 1 or (self.workers is not None and self.workers < 1):
            raise EstimationError("The numbers of effective draws and of workers must be 1 or more.")
        if self.warm_up_rounds < 1:
            raise EstimationError("The warm-up needs 1 round or more.")


def model_options(model: "Model") -> dict[str, Any]:
    """The defaults that a file sets, as in `// prism: effective_draws = 500`."""
    return {name: int(value) for name, value in _STATED.findall(model.source)}
