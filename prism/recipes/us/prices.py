"""How US prices follow one another within a month, after Knotek and Zaman (2017)."""

import pandas as pd

from prism.ingestion.indicators import OIL_PRICE, PETROL
from prism.recipes.bridges import AGAINST_LAST_TWELVE, LAST_MONTH, LAST_THREE, LAST_TWELVE, Term
from prism.recipes.dataset import ANNUAL_RATE, ReportedVariable

HEADLINE, CORE, CPI, CORE_CPI = NEEDED = "PCEPI", "PCEPILFE", "CPIAUCSL", "CPILFESL"
_FOOD = "CPIUFDSL"


def _inflation(name: str, label: str, observable: str) -> ReportedVariable:
    history = pd.Series(index=pd.PeriodIndex([], freq="Q"), dtype=float)
    return ReportedVariable(name, label, ANNUAL_RATE, observable, history, "growth")


INDEXES = {
    HEADLINE: _inflation("headline_pce_inflation", "Headline PCE inflation", "headline_pce"),
    CORE: _inflation("core_pce_inflation", "Core PCE inflation", "core_pce"),
    CPI: _inflation("headline_cpi_inflation", "Headline CPI inflation", "headline_cpi"),
    CORE_CPI: _inflation("core_cpi_inflation", "Core CPI inflation", "core_cpi"),
}


def _from_oil(name: str, now: float, later: float, own: float = 0.0) -> tuple[Term, ...]:
    return Term(OIL_PRICE, now), Term(OIL_PRICE, later, LAST_MONTH), Term(name, own, LAST_MONTH)


def _moving_average(name: str) -> Term:
    return Term(name, 1.0, LAST_TWELVE, fixed=True)


# In order: each reads the same month of those above it only.
EQUATIONS = {
    OIL_PRICE: (Term(OIL_PRICE, 0.25, LAST_MONTH),),
    PETROL: _from_oil(PETROL, 0.35, 0.2),
    _FOOD: (_moving_average(_FOOD),),
    CORE_CPI: (_moving_average(CORE_CPI),),
    CPI: (
        Term(CORE_CPI, 1.0, fixed=True),
        Term(_FOOD, 0.14, less=CORE_CPI),
        Term(f"{PETROL} {OIL_PRICE}", 0.02),
        Term(f"{PETROL} {OIL_PRICE}", 0.005, LAST_MONTH),
        Term(CPI, 0.0, LAST_THREE, less=CORE_CPI),
    ),
    "PPIFIS": (Term(CPI, 0.8), Term("PPIFIS", 0.2, LAST_THREE)),
    "IR": _from_oil("IR", 0.06, 0.03, 0.3),
    "IQ": (Term("IR", 0.5), Term("IQ", 0.2, LAST_MONTH)),
    CORE: (
        _moving_average(CORE),
        Term(CORE_CPI, 0.6, AGAINST_LAST_TWELVE),
        Term("PPIFIS", 0.1, AGAINST_LAST_TWELVE, less=CPI),
        Term("IR", 0.0, AGAINST_LAST_TWELVE),
    ),
    HEADLINE: (Term(CORE, 1.0, fixed=True), Term(CPI, 0.6, less=CORE_CPI)),
}
