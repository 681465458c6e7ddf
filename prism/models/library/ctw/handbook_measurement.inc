// The quarter's outcomes, from the decisions of the date before: see handbook_model.inc.
// Growth is in percent a quarter, inflation and the funds rate in percent a year, levels in 100 times logs.

@#if search
    @#define wage = "average_wage"
    @#define measured_hours = "hours"
@#else
    @#define wage = "wbar"
    @#define measured_hours = "H"
@#endif

[name='Output growth', role='reporting']
output_growth = 100 * log(mu(-1) * gdp(-1) / gdp(-2));

[name='Consumption growth', role='reporting']
consumption_growth = 100 * log(mu(-1) * c(-1) / c(-2));

[name='Investment growth', role='reporting']
investment_growth = 100 * log(mu(-1) * mu_psi(-1) * i(-1) / i(-2));

[name='Real wage growth', role='reporting']
real_wage_growth = 100 * log(mu(-1) * @{wage}(-1) / @{wage}(-2));

[name='Relative price of investment', role='reporting']
investment_price_growth = -100 * log(mu_psi(-1));

[name='Inflation', role='reporting']
inflation = 400 * log(pie(-1));

[name='Funds rate', role='reporting']
funds_rate = 400 * log(rate_now);

[name='Capacity utilisation', role='reporting']
utilisation = 100 * log(u(-1));

[name='Hours', role='reporting']
hours_worked = 100 * log(@{measured_hours}(-1));

// prism: match policy = -e_R
// prism: match neutral = e_z(-1)
// prism: match embodied = e_psi(-1)
// prism: match output = cumsum(output_growth)
// prism: match consumption = cumsum(consumption_growth)
// prism: match investment = cumsum(investment_growth)
// prism: match real_wage = cumsum(real_wage_growth)
// prism: match investment_price = cumsum(investment_price_growth)
// prism: match inflation = inflation
// prism: match funds_rate = funds_rate
// prism: match utilisation = utilisation
// prism: match hours = hours_worked

@#if labour_supply
[name='Unemployment', role='reporting']
unemployment = 100 * (1 - H(-1) / l_star(-1));

[name='Labour force', role='reporting']
labour_force = 100 * log(l_star(-1));

// prism: match unemployment = unemployment
// prism: match labour_force = labour_force
@#endif

@#if search
[name='Unemployment', role='reporting']
unemployment = 100 * (1 - L(-1));

[name='Vacancies', role='reporting']
job_openings = 100 * log(vacancies(-1));

// prism: match unemployment = unemployment
// prism: match vacancies = job_openings
@#endif
