"""US GDP's components, and the source data from which BEA builds each, after Higgins (2014)."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prism.ingestion.indicators import IMPORT_RATIO
from prism.recipes.bridges import (
    LAST_MONTH,
    LAST_QUARTER,
    LAST_THREE,
    LAST_YEAR,
    OVER_QUARTER,
    QUARTERS_GROWTH,
    Term,
    earlier,
)
from prism.recipes.us.prices import CORE_CPI, CPI

WHOLE, INVENTORIES = "gdp_growth", "CBIC1"  # columns of the panel
_SPENDING, _OUTPUT = "DPCERA3M086SBEA", "INDPRO"
NEEDED = _SPENDING, "BOPTEXP", "BOPTIMP", "BUSINV"
FINAL_SALES = "private_final_sales", "Final sales to private domestic purchasers"
# Past errors are measured against revised GDP, which has sources that its first release lacks, as we do.
# Against first releases of 2016-19 and 2022-23, they were about this much as large.
FIRST_RELEASE_ERROR = 0.7
_PRICES = f"PPIFIS {CPI}"


@dataclass(frozen=True)
class Component:
    name: str
    label: str
    terms: tuple[Term, ...]
    share: str = ""  # the series of its percent of nominal GDP. Without one, chained dollars serve
    sign: int = 1
    private_final: bool = True


def _growth(series: str, prior: float, less: str = "") -> Term:
    return Term(series, prior, QUARTERS_GROWTH, less)


def _own(name: str, last: float = -0.2) -> tuple[Term, ...]:
    return Term(name, last, LAST_MONTH), Term(name, 0.0, LAST_THREE)


def _construction(name: str) -> tuple[Term, ...]:
    return *_own(name, 0.2), Term("TTLCONS", 0.8)


# For the months that are not out. They read the indicators, whose own missing months are the factor model's.
_SOURCES = {
    _SPENDING: (
        *_own(_SPENDING), Term("RSAFS", 0.3, less=CPI), Term("RSAFS", 0.0, LAST_MONTH, CPI),
        Term("PAYEMS", 0.3),
    ),
    "USGOVT": _own("USGOVT", 0.0),
    "HSN1F": (*_own("HSN1F"), Term("PERMIT", 0.3)),
    "AMDMVS": (*_own("AMDMVS"), Term("DGORDER", 0.15), Term(_OUTPUT, 0.8)),
    "ANDEVS": (*_own("ANDEVS"), Term("AMDMVS", 1.0)),
    "AMDMTI": (*_own("AMDMTI", 0.3), Term(_OUTPUT, 0.0)),
    "WHLSLRIMSA": (*_own("WHLSLRIMSA", 0.2), Term("AMDMTI", 0.3), Term(_PRICES, 0.5)),
    "RETAILIMSA": (*_own("RETAILIMSA", 0.2), Term("RSAFS", 0.0)),
    "BUSINV": (
        *_own("BUSINV", 0.0), Term("AMDMTI", 0.25), Term("WHLSLRIMSA", 0.35), Term("RETAILIMSA", 0.3),
        Term(_PRICES, 0.1),
    ),
    "TTLCONS": (
        *_own("TTLCONS", 0.2), Term("HOUST", 0.02), Term("HOUST", 0.05, LAST_THREE), Term("USCONS", 0.5),
    ),
    **{name: _construction(name) for name in ("PRRESCONS", "PNRESCONS", "TLPBLCONS")},
    IMPORT_RATIO: _own(IMPORT_RATIO),
    "BOPTEXP": (*_own("BOPTEXP"), Term("IQ", 0.8), Term(_OUTPUT, 0.5), Term(IMPORT_RATIO, -0.3)),
    "BOPTIMP": (
        *_own("BOPTIMP"), Term("IR", 0.8), Term("BOPTEXP", 0.4), Term(IMPORT_RATIO, 0.5), Term(_OUTPUT, 0.3),
        Term(_SPENDING, 0.8), Term(_SPENDING, 0.8, LAST_THREE),
    ),
}  # fmt: skip

_EXPORTS, _IMPORTS = _growth("BOPTEXP", 1.0, "IQ"), _growth("BOPTIMP", 1.0, "IR")
_SHIPMENTS, _BUILDING = "ANDEVS AMDMVS", "PNRESCONS TTLCONS"
_BUSINESS, _ITS_PARTS = "PNFIC1", ("Y033RX1Q020SBEA", "B009RX1Q020SBEA", "Y001RX1Q020SBEA")
# Book values move with prices too, which BEA takes out.
_STOCKS = tuple(
    term
    for series, now, before in (("BUSINV", 0.35, -0.2), (_PRICES, -0.2, 0.1), ("IQ", -0.03, 0.02))
    for term in (Term(series, now, OVER_QUARTER), Term(series, before, earlier(OVER_QUARTER)))
)
# What is imported, and neither sold nor exported, is in somebody's stock.
_UNSOLD = _growth("BOPTIMP", 0.04, "IR"), _growth("BOPTEXP", -0.03, "IQ"), _growth(_SPENDING, -0.1)

# Fixed investment is deflated by core prices, since producer prices move with energy's.
COMPONENTS = {
    "PCECC96": Component("consumption", "Consumption", (_growth(_SPENDING, 1.0),)),
    _BUSINESS: Component(
        "business_investment", "Business fixed investment",
        (_growth(_SHIPMENTS, 0.3, CORE_CPI), _growth(_BUILDING, 0.15, CORE_CPI),
         _growth("IPBUSEQ INDPRO", 0.2), Term(_BUSINESS, 0.1, LAST_YEAR)),
    ),
    _ITS_PARTS[0]: Component(
        "equipment", "Equipment",
        (_growth(_SHIPMENTS, 0.7, CORE_CPI), _growth("IPBUSEQ INDPRO", 0.3),
         _growth("BOPTIMP", 0.2, "BOPTEXP")),
        "Y033RE1Q156NBEA",
    ),
    _ITS_PARTS[1]: Component(
        "structures", "Structures",
        (_growth(_BUILDING, 0.7, CORE_CPI), Term(_ITS_PARTS[1], 0.1, LAST_QUARTER)),
    ),
    _ITS_PARTS[2]: Component(
        "intellectual_property", "Intellectual property",
        (Term(_ITS_PARTS[2], 0.4, LAST_YEAR), _growth("PAYEMS", 0.5)), "Y001RE1Q156NBEA",
    ),
    "PRFIC1": Component(
        "housing", "Housing",
        (_growth("PRRESCONS TTLCONS", 0.5, CORE_CPI), _growth("HOUST", 0.1), _growth("HSN1F", 0.05),
         Term("HOUST", 0.1, earlier(QUARTERS_GROWTH)), Term("PRFIC1", 0.1, LAST_QUARTER)),
        "A011RE1Q156NBEA",
    ),
    INVENTORIES: Component(
        "inventories", "Inventories", (*_STOCKS, *_UNSOLD, Term(INVENTORIES, 0.6, LAST_QUARTER)),
        private_final=False,
    ),
    "GCEC1": Component(
        "government", "Government",
        (_growth("USGOVT", 0.5), _growth("TLPBLCONS TTLCONS", 0.05, _PRICES), Term("GCEC1", 0.4, LAST_YEAR)),
        private_final=False,
    ),
    "EXPGSC1": Component("exports", "Exports", (_EXPORTS, _growth("IQ", 0.0)), "B020RE1Q156NBEA", 1, False),
    "IMPGSC1": Component("imports", "Imports", (_IMPORTS, _growth("IR", 0.0)), "B021RE1Q156NBEA", -1, False),
}  # fmt: skip
LABELS = {one.name: one.label for one in COMPONENTS.values()} | dict([FINAL_SALES])
# Without the components' history, GDP reads their sources directly, with slopes near their usual shares.
_WHOLE = (
    _growth(_SPENDING, 0.68), _growth("BOPTEXP", 0.12, "IQ"), _growth("BOPTIMP", -0.14, "IR"),
    _growth(_SHIPMENTS, 0.05, _PRICES), _growth("TTLCONS", 0.06, _PRICES), _growth(_OUTPUT, 0.05),
    Term("BUSINV", 0.3, (1.0, 1.0, 1.0, -1.0, -1.0, -1.0), _PRICES),
)  # fmt: skip


def equations(components: Collection[str]) -> dict[str, tuple[Term, ...]]:
    """In order: the source data, and then these components, or else GDP itself."""
    return _SOURCES | ({name: COMPONENTS[name].terms for name in components} or {WHOLE: _WHOLE})


def component_changes(
    monthly: pd.DataFrame, usable: Collection[str]
) -> tuple[list[pd.Series], dict[str, float]]:
    """Each component's growth in percent, and its newest share of GDP. Nothing, unless all of them are there.

    For inventories it is their change, in percent of GDP.
    """
    replaced = [_BUSINESS] if set(_ITS_PARTS) <= set(monthly) else _ITS_PARTS
    names = [name for name in COMPONENTS if name not in replaced]
    if not set(names) <= set(monthly) or not {*NEEDED, CORE_CPI, CPI} <= set(usable):
        return [], {}
    levels = monthly[names].where(np.isfinite(monthly[names]))
    signed = levels * [COMPONENTS[name].sign for name in names]
    total = signed.sum(axis=1, skipna=False)
    if (last := total.where(total > 0).last_valid_index()) is None:
        return [], {}
    changes = 100 * np.log(levels.where(levels > 0)).diff(3)
    changes[INVENTORIES] = 100 * levels[INVENTORIES] / total
    shares = (signed.loc[last] / total[last]).to_dict()
    for name in names:
        if (one := COMPONENTS[name]).share in monthly and len(known := monthly[one.share].dropna()):
            shares[name] = one.sign * float(known.iloc[-1]) / 100
    return [changes[name] for name in names], shares
