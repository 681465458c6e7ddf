"""The names that only a US series would have."""

from prism.ingestion.catalog import known_series
from prism.ingestion.indicators import LEADING_IDS, QUARTERLY_DRIVERS, SERIES_IDS
from prism.recipes.us.signals import TREASURIES

# FRED's or our own, but any country's files may be headed so.
AMBIGUOUS = frozenset({"GDP", "UNRATE", "IR", "IQ", "HWI", "PTR", "BREAKEVEN", "PERMIT", "CPI10"})
_COLLECTIONS = "FRED-MD:", "FRED-QD:", "RTDSM:", "SPF:", "SPF-MEAN:", "TEALBOOK:"
# Common in models, though no recipe of the library reads them.
_OTHERS = "GDPDEF", "PCECTPI", "GPDIC1", "PCND", "PCESV", "DFF", "DGS2", "DGS10", "M2SL", "CIVPART", "OPHNFB"
_CODES = {*SERIES_IDS, *LEADING_IDS, *QUARTERLY_DRIVERS, *TREASURIES.maturities, *_OTHERS}


def is_us_code(series_id: str) -> bool:
    known = series_id in _CODES or series_id.startswith(_COLLECTIONS) or known_series(series_id) is not None
    return known and series_id not in AMBIGUOUS
