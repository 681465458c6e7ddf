// The financial frictions of section 3: see open_model.inc.

# lent_share = omega_bar * normcdf(-log(omega_bar) / sigma_e - sigma_e / 2) + defaulted; // Gamma
# draw_next = log(omega_bar(+1)) / sigma_e + sigma_e / 2;
# solvent_next = normcdf(-draw_next);                                                    // 1 - F
# defaulted_next = normcdf(draw_next - sigma_e);
# lent_share_next = omega_bar(+1) * solvent_next + defaulted_next;
# multiplier = solvent_next / (solvent_next - mu * normpdf(draw_next) / sigma_e);

[name='(3.4) Loan contract']
(1 - lent_share_next) * Rk(+1) / R + multiplier * ((lent_share_next - mu * defaulted_next) * Rk(+1) / R - 1) = 0;

[name='(3.10) Banks break even']
(lent_share - mu * defaulted) * Rk = R(-1) * (1 - n(-1) / assets);

[name='(3.9) Net worth']
n = gamma_e / (pi_d * mu_plus) * ((1 - mu * defaulted) * Rk * assets - R(-1) * (assets - n(-1)))
    + grant_share * steady_state(y);

[name='Survival of entrepreneurs']
log(gamma_e / gamma_bar) = rho_gamma * log(gamma_e(-1) / gamma_bar) + e_gamma / 100;

// The rate that this quarter's loans are expected to pay, over the policy rate, in points a year
[name='(3.6) Spread']
spread = 400 * (omega_bar(+1) * Rk(+1) / (1 - n / (pk * kbar)) - R);
