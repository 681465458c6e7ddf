"""What each of outlook's departures from PRISM-II is worth: the marginal likelihood with it undone.

python scripts/outlook_departures.py DATA_DIR

Each figure is Laplace's approximation at the mode that is reached from the file's own values.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from prism.checks.experiments import experiment_checks
from prism.checks.policy import tightening_checks
from prism.errors import PrismError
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


def swapped(now: str, before: str) -> Edits:
    return {re.escape(now): before}


def zeroed(*names: str) -> Edits:
    return {r"^model;": "".join(f"{name} = 0;\n" for name in names) + "model;"}


UNDONE = {
    "nothing": {},
    "priors on GDP's response": {r"^// prism: prior .*gdp_growth.*\n": ""},
    "prior on consumption's response": {r"^// prism: prior .*consumption_growth.*\n": ""},
    "prior on inflation's response": {r"^// prism: prior inflation.*\n": ""},
    "prior on tau": prior("tau", "gamma_pdf, 50, 10") | start("tau", 300),
    "vacancy adjustment cost": fixed("xi_v", 0.01),
    "estimated phi": fixed("phi", 0.5),
    "b and eta": prior("eta", "beta_pdf, 0.5, 0.2")
    | {r"^b = 0.255": "b = 0.12", "^eta = 0.068": "eta = 0.5"},
    "elastic hours": {r"^b = 0.255": "b = 0.348", r"^upsilon = 1;": "upsilon = 2;"},
    "no wealth effect on hours": swapped("* h^(1 + upsilon) / lambdass", "* h^(1 + upsilon) / lambda"),
    "hiring on today's profits": swapped("beta * cv * v_margin / q", "discount * cv * v_margin(+1) / q(+1)")
    | swapped("(v - v(-1));", "(v - v(-1) - discount * (v(+1) - v));"),
    "investment shock as demand": swapped("+ installed * i;", "+ zeta * installed * i;"),
    "pay rigid in its level": swapped("wbar(-1) * gamma_z / z", "wbar(-1)"),
    "indexation to technology": zeroed("iota"),
    "risk premium": without("e_risk", "rho_risk"),
    "cost shock": without("e_cost"),
    "response to unemployment": fixed("r_u", 0),
    "growth in the rule": swapped(
        "(gdp / gdp(-1))^4", "gdp / gdp(-4) * z * z(-1) * z(-2) * z(-3) / gamma_z^4"
    ),
    "persistent policy shock": fixed("rho_kappa", 0),
    "wide priors on persistence": prior("rho_risk", "beta_pdf, 0.5, 0.2")
    | prior("rho_x", "beta_pdf, 0.5, 0.2")
    | prior("rho_zeta", "beta_pdf, 0.5, 0.2")
    | prior("rho_kappa", "beta_pdf, 0.5, 0.2"),
    "investment from imports": without("e_outside", "rho_outside"),
    "timing of pay": {r"var e_pay; +stderr [\d.]+": "var e_pay; stderr 0"},
    "error in vacancies": without("vacancies"),
    "moving neutral rate": {r"var e_neutral; +stderr [\d.]+": "var e_neutral; stderr 0"},
    "markets answer the cycle": prior("spread_slack")
    | prior("shares_slack")
    | zeroed("spread_slack", "shares_slack"),
    "drivers move demand": prior("credit_drag")
    | prior("shares_drag")
    | zeroed(
        *(f"{name}_drag" for name in ("credit", "shares", "oil", "tariff", "term", "dollar")), "dollar_trade"
    ),
    "purchases move demand": zeroed("gov_share"),
    "drivers move core prices": prior("oil_core")
    | prior("tariff_core")
    | zeroed("oil_core", "tariff_core", "dollar_core"),
    "labour force moves output": swapped("0.25 * (workforce - workforce(-1))", "0"),
}


def measure(model: Model, data: Dataset) -> tuple[float, list[str]]:
    """The log marginal likelihood, and the checks of responses that fail."""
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
    try:
        checks = *tightening_checks(fit.baseline), *experiment_checks(fit.baseline)
    except PrismError:
        return evidence, ["to give any checks"]
    return evidence, [f"{check.name} {check.value:.2f}" for check in checks if not check.holds]


def main(folder: str) -> None:
    model = load_model("outlook")
    recipe = recipe_for(model)
    data = recipe.dataset(View(None, recipe.read_files(Path(folder))))
    whole = None
    for name, edits in UNDONE.items():
        text = model.text
        for pattern, replacement in edits.items():
            text, count = re.subn(pattern, replacement, text, flags=re.MULTILINE)
            if not count:
                raise SystemExit(f"The model no longer has {pattern}.")
        evidence, failed = measure(model_from_text(text, model.name), data)
        whole = evidence if whole is None else whole
        print(
            f"{name}: gain {whole - evidence:.1f}; undone, it fails {', '.join(failed) or 'nothing'}",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
