// Wages set as in Calvo, section 2.2.2, and the labour force of section 3: see handbook_model.inc.

// How an indexed wage moves against the average
# power_w = 1 / (1 - lambda_w);
# slip = wage_drift * wbar(-1) / wbar;
# slip_next = pie^kappa_w * pi_bar^(1 - kappa_w) * mu_bar / (pie(+1) * mu(+1)) * wbar / wbar(+1);

[name='Earnings from a new wage']
F_w = psi * wbar * H / lambda_w + beta * xi_w * slip_next^power_w * F_w(+1);

[name='Disutility at a new wage']
K_w = hours_weight * A_L * H^(1 + sigma_L)
    + beta * xi_w * slip_next^(lambda_w * power_w * (1 + sigma_L)) * K_w(+1);

[name='Wage level']
K_w / F_w = ((1 - xi_w * slip^power_w) / (1 - xi_w))^(1 - lambda_w * (1 + sigma_L));

@#if labour_supply
[name='(3.1) Labour force']
psi * wbar = hours_weight * A_L * l_star^sigma_L;
@#endif
