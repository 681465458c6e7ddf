"""The published nowcasts that ours is scored against, and the little of a recipe that scoring needs."""

import pandas as pd

from prism.recipes.dataset import ANNUAL_RATE, Dataset, ReportedVariable
from prism.recipes.us.components import WHOLE
from prism.recipes.us.nowcast import QUARTERLY
from prism.recipes.us.prices import CORE, CORE_CPI, CPI, HEADLINE, INDEXES

GROWTH = QUARTERLY[WHOLE]
REAL_GDP = "GDPC1", "FRED-QD:GDPC1", "RTDSM:ROUTPUT"
FIRST_HELD_OUT = pd.Period("2024Q1")
TWELVE_MONTHS = {source: f"{variable.name}_12m" for source, variable in INDEXES.items()}
# The Cleveland Fed's headings, without their case and spaces.
CLEVELAND = {
    "cpiinflation": CPI,
    "corecpiinflation": CORE_CPI,
    "pceinflation": HEADLINE,
    "corepceinflation": CORE,
}
# The real-time workbooks' components, under FRED's names.
RTDSM_ACCOUNTS = {
    "RTDSM:RCON": "PCECC96", "RTDSM:RINVBF": "PNFIC1", "RTDSM:RINVRESID": "PRFIC1", "RTDSM:RINVCHI": "CBIC1",
    "RTDSM:RG": "GCEC1", "RTDSM:REX": "EXPGSC1", "RTDSM:RIMP": "IMPGSC1",
}  # fmt: skip


def gdp_dataset(levels: pd.Series) -> Dataset:
    """From real GDP by quarter. A record of vintages seldom has the rest of a model's series."""
    growth = 100 * ((levels / levels.shift()) ** 4 - 1).dropna()
    output = ReportedVariable(GROWTH, "Real GDP growth", ANNUAL_RATE, WHOLE, growth, "growth")
    return Dataset(pd.DataFrame(index=growth.index), (output, INDEXES[CORE]))
