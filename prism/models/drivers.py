"""A model's drivers, each with a shock of its own, and the observables that its data may lack."""

import re

import numpy as np
import pandas as pd

from prism.errors import ModelFileError, pick
from prism.models.model import Model

_OPTIONAL = re.compile(r"^[ \t]*// *prism: *optional *=(.*)$", re.MULTILINE)


def driver_shocks(model: Model) -> dict[str, str]:
    """By variable, from the tags [driver='oil', shock='e_oil']."""
    found = {}
    for equation in model.file.equations:
        if (name := equation.tags.get("driver")) is not None:
            place, shock = f"{equation.place}: in the tag driver='{name}',", equation.tags.get("shock")
            if shock is None:
                raise ModelFileError(f"{place} no shock is named. Add shock='NAME' to the same tag.")
            pick(name, dict.fromkeys(model.variables), f"{place} there is no variable", ModelFileError)
            pick(shock, dict.fromkeys(model.shocks), f"{place} there is no shock", ModelFileError)
            found[name] = shock
    return found


def ordinary_shocks(model: Model) -> list[str]:
    """Those that belong to no driver. Nobody would explain weak growth ahead by assuming a tariff."""
    taken = driver_shocks(model).values()
    return [shock for shock in model.shocks if shock not in taken]


def optional_observables(model: Model) -> list[str]:
    """Those of `varobs` that a line `// prism: optional = ...` names. Without data they are unobserved."""
    named = re.findall(r"\w+", " ".join(_OPTIONAL.findall(model.source)))
    for name in named:
        place = f"{model.name}, in `// prism: optional`: there is no variable"
        pick(name, dict.fromkeys(model.variables), place, ModelFileError)
    return [name for name in model.observables if name in named]


def with_optional(model: Model, observables: pd.DataFrame) -> pd.DataFrame:
    """With an empty column for each optional observable that the data lack."""
    lacking = [name for name in optional_observables(model) if name not in observables]
    return observables.assign(**dict.fromkeys(lacking, np.nan)) if lacking else observables
