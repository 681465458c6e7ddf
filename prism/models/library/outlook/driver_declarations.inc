var
    oil            (long_name='Oil price against its trend')
    spread         (long_name='Baa spread against its mean')
    shares         (long_name='Share prices against their trend')
    exchange_rate  (long_name='The dollar against its trend')
    tariff         (long_name='Tariff rate against its usual level')
    purchases      (long_name='Government purchases against their trend')
    workforce      (long_name='Labour force against its trend')
    expectations   (long_name='Long-run inflation expectations against the target')
    neutral        (long_name='Neutral real rate')
    headline       (long_name='Headline inflation against 2%')
    payrolls       (long_name='Payroll growth against its trend')
    yield_10y      (long_name='Ten-year yield less its mean premium')

    oil_change     (long_name='Change in the oil price')
    credit         (long_name='The part of the spread that the cycle does not explain')
    valuation      (long_name='The part of share prices that the cycle does not explain')
    term_premium   (long_name='Term premium against its mean')
    r_star         (long_name='Neutral rate against its steady state')
    slack_ahead    (long_name='Expected unemployment gap')
    expected_rate  (long_name='Expected funds rate')
    headwinds      (long_name='Drag on demand, as points on the interest rate')
    passthrough    (long_name='Import and energy costs in core inflation')
    trade          (long_name='The dollar as trade has felt it')
    entrants       (long_name='Growth from a larger labour force')
    payroll_error  (long_name='Payroll growth that the household survey lacks')
;

varexo
    e_oil          (long_name='Oil price')
    e_food         (long_name='Food and other energy prices')
    e_credit       (long_name='Credit spread')
    e_shares       (long_name='Share prices')
    e_term         (long_name='Term premium')
    e_dollar       (long_name='Dollar')
    e_tariff       (long_name='Tariffs')
    e_purchases    (long_name='Government purchases')
    e_labour       (long_name='Labour force')
    e_expectations (long_name='Inflation expectations')
    e_neutral      (long_name='Neutral rate')
    e_payroll      (long_name='Payrolls')
;

parameters
    rho_level    (long_name='Persistence: oil, shares, the dollar and purchases')
    credit_drag  (long_name='Effect of the spread on demand')
    shares_drag  (long_name='Effect of share prices on demand')
    oil_drag     (long_name='Effect of oil on demand')
    tariff_drag  (long_name='Effect of tariffs on demand')
    term_drag    (long_name='Effect of the term premium on demand')
    dollar_drag  (long_name='Effect of the dollar on demand at home')
    dollar_trade (long_name='Effect of the dollar on net exports')
    gov_share    (long_name='Share of government purchases in GDP')
    oil_now      (long_name='Oil in headline inflation at once')
    oil_later    (long_name='Oil in headline inflation a quarter later')
    oil_core     (long_name='Oil in core prices')
    tariff_core  (long_name='Tariffs in core prices')
    dollar_core  (long_name='The dollar in core prices')
    spread_slack (long_name='Response of the spread to expected slack')
    shares_slack (long_name='Response of share prices to expected slack')
;

// The recipe's trends catch up by 1 - rho_level a quarter, so the surprises are those in the published series.
rho_level = 0.95;
gov_share = 0.19;
oil_now = 0.012;
oil_later = 0.006;

// Assumptions, set so that the responses are those of FRB/US and the other references of the manual
oil_drag = 0.012;
tariff_drag = 0.08;
term_drag = 0.4;
dollar_drag = 0.06;
dollar_trade = 0.1;
dollar_core = 0.015;

// Estimated
credit_drag = 1.2;
shares_drag = 0.06;
oil_core = 0.003;
tariff_core = 0.09;
spread_slack = 0.3;
shares_slack = 4.2;
