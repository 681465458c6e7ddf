// Firms whose employment is costly to change, section 4: see handbook_model.inc.
// The costs themselves are of second order, and are left out of the resources.

# worker_profit = (1 - alpha) * s * (k / H)^alpha - labour_cost;

@#if hiring_lag
[name='Employment']
H = H_chosen(-1);

# worker_profit_next = (1 - alpha) * s(+1) * (k(+1) / H_chosen)^alpha - wbar(+1) * (nu_f * R(+1) + 1 - nu_f);

[name='Hiring']
a_H * (H_chosen / H - 1) / H = beta * psi(+1) / psi
    * (worker_profit_next + a_H * (H_chosen(+1) / H_chosen - 1) * H_chosen(+1) / H_chosen^2);
@#else
[name='Employment']
H = H_chosen;

[name='Hiring']
a_H * (H / H(-1) - 1) / H(-1) = worker_profit + beta * psi(+1) / psi * a_H * (H(+1) / H - 1) * H(+1) / H^2;
@#endif

// A constant. As an equation, it makes the steady state fail if handbook_firm_rules.inc has not converged.
[name='Real rigidity']
rigidity = 1 + (1 - alpha) / alpha
    * (1 / (lambda_f - 1) + (beta * xi_p)^@{hiring_lag} * h_on_p / (1 - beta * xi_p * h_on_h));

[name='Phillips curve']
-log(price_drift) = -beta * log(price_drift_next)
    + (1 - xi_p) * (1 - beta * xi_p) / (xi_p * rigidity) * log(lambda_f * s);
