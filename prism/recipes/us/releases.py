"""The publications in which US series come out."""

from prism.ingestion.indicators import ACCOUNT_SERIES, LEADING, MONTHLY, QUARTERLY_DRIVERS
from prism.recipes.us.signals import YIELD_CURVES

_JOBS, _MARKETS, _ACCOUNTS = "The jobs report", "Financial markets and oil", "The national accounts"
_PRICES, _SPENDING, _SOURCE_DATA = (
    "Consumer and producer prices",
    "Spending and PCE prices",
    "Trade and orders",
)
_BY_GROUP = {
    "labour": _JOBS,
    "production": "Industrial production",
    "spending": _SPENDING,
    "prices": _PRICES,
    **dict.fromkeys(("orders", "trade"), _SOURCE_DATA),
    **dict.fromkeys(("housing", "construction"), "Housing and construction"),
    **dict.fromkeys(("rates", "markets"), _MARKETS),
}
_NAMED = {
    _JOBS: ("CNP16OV", "CLF16OV", "CES0500000030"),
    "Claims and job openings": ("ICSA", "JTSJOL", "HWI"),
    _SPENDING: ("PCEPILFE", "PCEPI", "PCEC96"),
    _PRICES: ("GASREGW",),
    _SOURCE_DATA: ("IMP0004", "EXP0004", "AITGCBS", "AMINVTS", "ARINVTS"),
    _MARKETS: ("DCOILWTICO", *(name for curve in YIELD_CURVES.values() for name in curve.maturities)),
    _ACCOUNTS: (
        *("GDP", "GDPC1", "GDPCTPI", "PCEC", "PCDG", "GPDI", "FPI", *ACCOUNT_SERIES, *QUARTERLY_DRIVERS),
        *("COMPRNFB", "COMPNFB", "HOANBS", "PRS85006013"),
    ),
}
_INDICATORS = MONTHLY | LEADING
_OWN_NAMES = {source: one.series_id for one in _INDICATORS.values() for source in one.sources}
_RELEASES = {name: _BY_GROUP[one.group] for name, one in _INDICATORS.items()} | {
    name: release for release, names in _NAMED.items() for name in names
}


def release_of(series_id: str) -> str:
    collection, _, name = _OWN_NAMES.get(series_id, series_id).rpartition(":")
    return _RELEASES.get(name) or (_ACCOUNTS if collection == "FRED-QD" else "Surveys and other data")
