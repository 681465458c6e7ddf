// The measurement equations of section 5.6: see open_model.inc.
// Inflation and interest rates are in percent a year, and growth rates in percent a quarter.

# trend = 100 * (log(mu_plus) - demeaned_growth * log(mu_plus_bar));
# past_p_i = (1 - omega_i + omega_i * p_mi(-1)^(1 - eta_i))^(1 / (1 - eta_i));

policy_rate = 400 * (R - 1 - demeaned_rates * (steady_state(R) - 1));
foreign_rate = 400 * (R_star - 1 - demeaned_rates * (steady_state(R_star) - 1));
domestic_inflation = 400 * (log(pi_d) - demeaned_rates * log(pi_bar));
cpi_inflation = 400 * (log(pi_c) - demeaned_rates * log(pi_bar));
investment_inflation = 400 * (log(pi_d / mu_psi * p_i / past_p_i) - demeaned_rates * log(pi_bar / mu_psi));
foreign_inflation = 400 * (log(pi_star) - demeaned_rates * log(pi_bar));

gdp_growth = trend + 100 * log(gdp / gdp(-1));
consumption_growth = trend + 100 * log(c / c(-1));
investment_growth = trend + 100 * (log(i / i(-1)) + (1 - demeaned_growth) * log(mu_psi));
government_growth = trend + 100 * log(g / g(-1));
export_growth = trend + 100 * log(x / (p_x(-1)^(-eta_f) * y_star(-1)));
import_growth = trend + 100 * log(imports / imports(-1));
wage_growth = trend + 100 * log(average_wage / average_wage(-1));
foreign_growth = trend + 100 * log(y_star / y_star(-1));
hours_growth = 100 * log(hours / hours(-1));
real_depreciation = 100 * log(q / q(-1));
log_q = 100 * log(q);

@#if financial_frictions
net_worth_growth = trend + 100 * log(n / n(-1));
spread_growth = 100 * log(spread / spread(-1));
log_spread = 100 * log(spread);
@#endif

@#if employment_frictions
unemployment_growth = 100 * log((1 - L) / (1 - L(-1)));
unemployment_rate = 100 * (1 - L);
log_unemployment = 100 * log(unemployment_rate);
@#endif
