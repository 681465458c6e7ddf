    // Drivers. Each tag names the shock that moves the variable when a scenario holds it.
    // Prices and quantities are 100 log x, and rates are in percent a year.

    [name='Oil price', driver='oil', shock='e_oil']
    oil = rho_level * oil(-1) + e_oil;
    oil_change = oil - oil(-1);

    [name='Credit spread', driver='spread', shock='e_credit']
    spread = credit + spread_slack * slack_ahead;
    credit = 0.85 * credit(-1) + e_credit;

    [name='Share prices', driver='shares', shock='e_shares']
    shares = valuation - shares_slack * slack_ahead;
    valuation = rho_level * valuation(-1) + e_shares;

    [name='What markets see coming: unemployment above its natural rate, about a year ahead']
    slack_ahead = 0.8 * slack_ahead(+1) - 0.2 * unemployment_gap;

    [name='Dollar', driver='exchange_rate', shock='e_dollar']
    exchange_rate = rho_level * exchange_rate(-1) + e_dollar;
    trade = 0.75 * trade(-1) + 0.25 * exchange_rate;

    [name='Tariff rate', driver='tariff', shock='e_tariff']
    tariff = 0.995 * tariff(-1) + e_tariff;

    [name='Government purchases', driver='purchases', shock='e_purchases']
    purchases = rho_level * purchases(-1) + e_purchases;

    // Jobs, capital and spending catch up with the labour force together, so slack does not change.
    [name='Labour force', driver='workforce', shock='e_labour']
    workforce = 0.999 * workforce(-1) + e_labour;
    entrants = 0.75 * entrants(-1) + 0.25 * (workforce - workforce(-1));

    [name='Long-run inflation expectations', driver='expectations', shock='e_expectations']
    expectations = 0.98 * expectations(-1) + e_expectations;

    [name='Neutral rate', driver='neutral', shock='e_neutral']
    neutral = 400 * log(gamma_z / beta) + r_star;
    r_star = 0.999 * r_star(-1) + e_neutral;

    // The weights on future rates have the mean horizon of a ten-year bond's.
    [name='Ten-year yield', driver='yield_10y', shock='e_term']
    yield_10y = expected_rate + term_premium;
    expected_rate = 0.955 * expected_rate(+1) + 0.045 * 4 * funds_rate;
    term_premium = 0.93 * term_premium(-1) + e_term;

    // How the drivers reach demand and prices

    [name='Headwinds, which fade as spending adapts to the new prices']
    headwinds = 0.9 * headwinds(-1) + oil_drag * e_oil + tariff_drag * e_tariff + dollar_drag * e_dollar
        + term_drag * e_term - shares_drag * e_shares;

    [name='Changes in the price level, which the estimated rule looks through']
    passthrough = 0.55 * passthrough(-1) + 0.45 * (oil_core * oil_change
        + tariff_core * (tariff - tariff(-1)) - dollar_core * (exchange_rate - exchange_rate(-1)));

    [name='Headline inflation']
    headline = inflation + oil_now * oil_change + oil_later * oil_change(-1) + e_food;

    [name='Payrolls']
    payrolls = entrants + 90 * log(n / n(-1)) + payroll_error;
    payroll_error = 0.8 * payroll_error(-1) + e_payroll;
