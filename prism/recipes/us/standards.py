"""What an economist expects of a model of the US. docs/models/outlook.md gives the evidence."""

from dataclasses import replace
from functools import partial

from prism.recipes.standards import OKUN, Criterion, Effect, Experiment, Heading, Standards
from prism.recipes.trends import CPI_MINUS_PCE

STANDARDS = Standards(
    # Those of the Board's stress scenarios. Its indexes have other bases than ours, and are left out.
    headings=(
        Heading("3-month Treasury rate", "fed_funds_rate"),
        Heading("10-year Treasury yield", "treasury_10y"),
        Heading("CPI inflation rate", "headline_pce_inflation", add=-CPI_MINUS_PCE),
        Heading("BBB corporate yield", "credit_spread", less="10-year Treasury yield"),
    ),
    criteria=(
        Criterion("policy_gdp_trough", -0.95, -0.25),
        Criterion("policy_gdp_trough_quarter", 4, 12),
        Criterion("policy_growth_on_impact", low=-0.75),
        Criterion("policy_unemployment", 0.15, 0.6),
        Criterion("policy_inflation", -0.45, -0.05),
        Criterion("unemployment_offsetting", high=2, measure="offsetting", quarters=("2000Q1", "2019Q4")),
        Criterion("demand_share_2008", low=0.5, measure="demand_share", quarters=("2007Q4", "2009Q4")),
        Criterion("inflation_noise_2021", high=0.2, measure="inflation_noise", quarters=("2021Q2", "2022Q4")),
        Criterion("rule_switch_growth", high=1.5),
        Criterion("gap_correlation", low=0.8, quarters=("1990Q1", "2200Q4")),
        Criterion("gap_today", -1.5, 1.5),
    ),
)

_gdp = partial(Effect, "gdp", "real_gdp_growth")
_prices = partial(Effect, "prices", "headline_pce_inflation")
_unemployment = partial(Effect, "unemployment", "unemployment_rate")
_OKUN = Effect(OKUN, "unemployment_rate", 0, 0.35, 0.75)
_DEMAND = {"preferences": "e_chi", "investment": "e_zeta", "spending": "e_x", "risk": "e_risk"}
# The ranges span FRB/US, the Board's FCI-G, the Yale Budget Lab's model and Presno and Prestipino (2024).
_EXPERIMENTS = (
    Experiment(
        "oil", "with oil 10% dearer",
        (_gdp(8, -0.2, -0.02), _prices(4, 0.09, 0.35)), "oil_price", "baseline+10%",
    ),
    Experiment(
        "spread", "with the credit spread a point wider",
        (_gdp(8, -1.0, -0.15), _unemployment(8, 0.07, 0.5)), "credit_spread", "baseline+1",
    ),
    Experiment(
        "shares", "with share prices 20% lower",
        (_gdp(8, -0.9, -0.35), _unemployment(8, 0.15, 0.45)), "share_prices", "baseline-20%",
    ),
    Experiment(
        "dollar", "with the dollar 10% higher",
        (_gdp(8, -1.2, -0.4), _unemployment(8, 0.2, 0.55), _prices(8, -0.7, -0.1)), "dollar", "baseline+10%",
    ),
    Experiment(
        "tariffs", "with tariffs ten points higher",
        (_gdp(8, -1.0, -0.1), _prices(4, 0.6, 1.4)), "tariff_rate", "baseline+10",
    ),
    Experiment(
        "purchases", "with government purchases higher by 1% of GDP",
        (_gdp(4, 0.5, 1.2), _unemployment(4, -0.6, -0.2)), "government_purchases", "baseline+5.5%", 8,
    ),
    Experiment(
        "policy", "with the funds rate one point higher for a year",
        (Effect("consumption", "real_consumption_growth", 8, -0.8, -0.15),),
        "fed_funds_rate", "baseline+1", 4,
    ),
    Experiment(
        "productivity", "with technology adding a point to growth",
        (_unemployment(12, -0.6, 0.45),), "real_gdp_growth", "baseline+1", by=("Technology",),
    ),
    Experiment(
        "expectations", "with long-run inflation expectations a point higher",
        (Effect("inflation", "core_pce_inflation", 12, 0.5, 1.25),), "inflation_expectations", "baseline+1",
    ),
    Experiment(
        "labour_force", "with the labour force 1% smaller",
        (_gdp(12, -1.1, -0.6), _unemployment(0, -0.1, 0.1)), "labour_force", "baseline-1%",
    ),
    Experiment(
        "recession", "in the example recession",
        (_OKUN, Effect("shares", "share_prices", 0, -60, -5), Effect("spread", "credit_spread", 0, 0.3, 4)),
        example="recession",
    ),
    Experiment("severe_recession", "in the example severe_recession", (_OKUN,), example="severe_recession"),
    *(
        Experiment(
            name, f"if the shock {shock} cuts growth by a point for two years",
            (_OKUN,), "real_gdp_growth", "baseline-1", 8, (shock,),
        )
        for name, shock in _DEMAND.items()
    ),
)  # fmt: skip
WITH_DRIVERS = replace(
    STANDARDS, experiments=_EXPERIMENTS, alternatives=("oil_shock", "credit_crunch", "productivity_boom")
)
RECESSIONS = "USREC"  # NBER's
HINDSIGHT = frozenset([RECESSIONS, "GDPPOT"])  # only charts show these, and no backtest has their vintages
