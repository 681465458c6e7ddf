"""What an economist expects of a model of the US. docs/models/outlook.md gives the evidence."""

from prism.recipes.standards import Criterion, Standards

STANDARDS = Standards(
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
    )
)
RECESSIONS = "USREC"  # NBER's
HINDSIGHT = frozenset([RECESSIONS, "GDPPOT"])  # only charts show these, and no backtest has their vintages
