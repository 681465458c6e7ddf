// Calvo wages, in the versions without employment frictions: see open_model.inc.

// An indexed wage against the average wage, this quarter and next: (2.48) and (B.26)
# lag_w = wage_drift * wbar(-1) / wbar;
# lag_next_w = pi_c^kappa_w * pi_bar^(1 - kappa_w) * mu_plus_bar / (pi_d(+1) * mu_plus_next) * wbar / wbar(+1);
# power_w = 1 / (1 - lambda_w);
# reset_w = (1 - xi_w * lag_w^power_w) / (1 - xi_w);

[name='(B.30) Revenue of a new wage']
F_w = psi * take_home * H / lambda_w + beta * xi_w * wbar(+1) / wbar * lag_next_w^power_w * F_w(+1);

// K_w is the paper's times A_L, which keeps it of the order of one.
[name='(B.31) Cost of a new wage']
K_w = hours_weight * A_L * H^(1 + sigma_L) + beta * xi_w * lag_next_w^(lambda_w * power_w * (1 + sigma_L)) * K_w(+1);

[name='(B.32) New wage']
K_w / (wbar * F_w) = reset_w^(1 - lambda_w * (1 + sigma_L));

[name='(B.28) Wage dispersion']
waste_w = (1 - xi_w) * reset_w^lambda_w + xi_w * lag_w^(lambda_w * power_w) * waste_w(-1);

[name='(B.27) Measured hours']
hours = waste_w * H;

[name='Average wage']
average_wage = wbar / waste_w;
