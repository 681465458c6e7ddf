"""What each of outlook's departures from PRISM-II is worth: the marginal likelihood with it undone.

python scripts/outlook_departures.py DATA_DIR

Each figure is Laplace's approximation at the mode that is reached from the file's own values.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from prism.checks.policy import tightening_checks
from prism.estimation.estimate import posterior_parts
from prism.estimation.modes import find_modes
from prism.estimation.posterior import Posterior
from prism.estimation.priors import model_priors
from prism.estimation.target import Target, draw_values
from prism.estimation.workers import open_workers
from prism.fit import Fit
from prism.ingestion.view import View
from prism.models.loading import load_model, model_from_text
from prism.models.model import Model
from prism.recipes.catalogue import recipe_for
from prism.recipes.dataset import Dataset

Edits = dict[str, str]  # a pattern in the model's text, and what replaces it


def prior(name: str, stated: str = "") -> Edits:
    return {rf"^ *{name}, .*_pdf.*\n": f"{name}, {stated};\n" if stated else ""}


def start(name: str, value: float) -> Edits:
    return {r"^model;": f"{name} = {value};\nmodel;"}


def fixed(name: str, value: float) -> Edits:
    return prior(name) | start(name, value)


def without(shock: str, persistence: str = "") -> Edits:
    edits = prior(f"stderr {shock}") | {rf"var {shock}; +stderr [\d.]+": f"var {shock}; stderr 0"}
    return edits | (prior(persistence) if persistence else {})


UNDONE = {
    "nothing": {},
    "priors on responses": {r"^// prism: prior .*\n": ""},
    "prior on tau": prior("tau", "gamma_pdf, 50, 10") | start("tau", 300),
    "vacancy adjustment cost": fixed("xi_v", 0.01),
    "estimated phi": fixed("phi", 0.5),
    "b and eta": prior("eta", "beta_pdf, 0.5, 0.2")
    | {r"^b = 0.348": "b = 0.2145", "^eta = 0.07": "eta = 0.5"},
    "risk premium": without("e_risk", "rho_risk"),
    "cost shock": without("e_cost"),
    "response to unemployment": fixed("r_u", 0),
    "persistent policy shock": fixed("rho_kappa", 0),
    "cap on that persistence": prior("rho_kappa", "beta_pdf, 0.5, 0.2")
    | {"^rho_kappa = 0.26": "rho_kappa = 0.92", "^rho_r = 0.925": "rho_r = 0.4"},
    "cap on rho_x": prior("rho_x", "beta_pdf, 0.5, 0.2"),
    "investment from imports": without("e_outside", "rho_outside"),
    "timing of pay": without("e_pay"),
    "error in vacancies": without("vacancies"),
}


def measure(model: Model, data: Dataset) -> dict[str, float]:
    priors, likelihood = posterior_parts(model, data.observables)
    target = Target(priors, likelihood, likelihood.score())
    with open_workers() as workers:
        mode = find_modes(target, target.points(np.array([[each.initial for each in priors]])), workers)[0]
    evidence = mode.log_mass
    if len(likelihood.responses):
        evidence -= likelihood.log_prior_mass(
            draw_values(model_priors(model), 4000, np.random.default_rng(0))
        )
    draws = pd.DataFrame(target.values(mode.point[None]), columns=target.names)
    fit = Fit(model, data, Posterior(draws, pd.DataFrame(), "mode", 0, mode.log_posterior), 2)
    return {"log_marginal_likelihood": evidence} | {
        c.name: float(c.value) for c in tightening_checks(fit.baseline)
    }


def main(folder: str) -> None:
    model = load_model("outlook")
    recipe = recipe_for(model)
    data = recipe.dataset(View(None, recipe.read_files(Path(folder))))
    for name, edits in UNDONE.items():
        text = model.text
        for pattern, replacement in edits.items():
            text, count = re.subn(pattern, replacement, text, flags=re.MULTILINE)
            if not count:
                raise SystemExit(f"The model no longer has {pattern}.")
        found = measure(model_from_text(text, model.name), data)
        print(name, {key: round(value, 2) for key, value in found.items()}, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
