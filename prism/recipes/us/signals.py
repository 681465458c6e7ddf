"""The monthly data that lead US output, unemployment and inflation, and the news that tests them."""

from prism.ingestion.indicators import OIL_PRICE, SERVICE_PRICES, SHARE_PRICES
from prism.recipes.indicators import NewsTrial, Predictor, Reaction, Regression, YieldCurve
from prism.recipes.us.nowcast import POLICY_RATE

_CYCLE = (
    Predictor("PAYEMS", "acceleration", 120),
    Predictor("ICSA", "growth", 3, averaged=2),
    Predictor("PERMIT", "growth", 12, averaged=3),
    Predictor(SHARE_PRICES, "growth", 6),
    Predictor("BAA", "change", 6, less="GS10"),
)
_OUTPUT = (*_CYCLE, Predictor("INDPRO", "growth", 2), Predictor(OIL_PRICE, "growth", 12))
_UNEMPLOYMENT = (
    *_CYCLE,
    Predictor("ICSA", "against_mean", 36, averaged=2),
    Predictor("UNRATE", "against_trend", 120),
    Predictor("UNRATE", "change", 1),
    Predictor("GS10", "level", less="TB3MS"),
)
_INFLATION = Predictor(OIL_PRICE, "growth", 3), Predictor(SERVICE_PRICES, "acceleration", 36)
REGRESSIONS = {
    "gdp_growth": Regression("GDPC1", _OUTPUT, penalty=1.0, gain=0.025),
    "inflation": Regression("PCEPILFE", _INFLATION, penalty=0.2, gain=0.1, noise=0.5, fewest=1),
    "unemployment": Regression("UNRATE", _UNEMPLOYMENT, penalty=0.5, fewest=3),
}

_MATURITIES = {
    "GS1M": 1, "GS3M": 3, "TB3MS": 3, "GS6M": 6, "TB6MS": 6, "GS1": 12,
    "GS2": 24, "GS3": 36, "GS5": 60, "GS7": 84, "GS10": 120,
}  # fmt: skip
TREASURIES = YieldCurve("FEDFUNDS", _MATURITIES, "the funds rate", "Treasury yield", "FRED-MD")
YIELD_CURVES = {POLICY_RATE: TREASURIES}  # by reported variable

# Each comes with the month after the newest of the first series that the first trial moves.
NEWS_TRIALS = (
    NewsTrial(
        "weak_jobs",
        "a half-point rise in unemployment, with 500,000 fewer jobs",
        {"UNRATE": 0.5, "PAYEMS": -0.3},
        (Reaction("policy_rate", 3, -1.5, -0.2), Reaction("unemployment", 3, 0.25, 1.25)),
    ),
    NewsTrial(
        "strong_jobs",
        "a fall of 0.3 in unemployment, with 300,000 more jobs",
        {"UNRATE": -0.3, "PAYEMS": 0.2},
        (Reaction("policy_rate", 3, 0.1, 1.0),),
    ),
    NewsTrial(
        "crash",
        "a fall of 30% in share prices, with credit spreads two points wider",
        {SHARE_PRICES: -30, "BAA": 2},
        (
            Reaction("unemployment", 4, 0.3, 2.5),
            Reaction("inflation", 4, -1.0, -0.1),
            Reaction("policy_rate", 1, -1.5, 0.0),
        ),
    ),
    NewsTrial(
        "high_prices",
        "a month in which core prices rise by 0.3% more",
        {"PCEPILFE": 0.3, "CPILFESL": 0.3, "PCEPI": 0.3, SERVICE_PRICES: 0.3},
        (Reaction("inflation", 2, 0.0, 1.0), Reaction("policy_rate", 3, 0.02, 1.0)),
    ),
)
