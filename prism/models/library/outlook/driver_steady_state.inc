@#for name in ["oil", "oil_change", "spread", "credit", "shares", "valuation", "slack_ahead", "exchange_rate"]
    @{name} = 0;
@#endfor
@#for name in ["trade", "tariff", "purchases", "workforce", "entrants", "expectations", "r_star"]
    @{name} = 0;
@#endfor
@#for name in ["term_premium", "headwinds", "passthrough", "payrolls", "payroll_error"]
    @{name} = 0;
@#endfor
    neutral = 400 * log(gamma_z / beta);
    expected_rate = 4 * funds_rate;
    yield_10y = expected_rate;
    headline = inflation;
