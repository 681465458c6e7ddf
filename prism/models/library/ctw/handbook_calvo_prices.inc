// Firms that rent both factors and set prices as in Calvo, section 2.1: see handbook_model.inc.

# power_p = 1 / (1 - lambda_f);

[name='Demand for labour']
labour_cost = (1 - alpha) * s * (k / H)^alpha;

[name='Revenue from a new price']
F_p = psi * y + beta * xi_p * price_drift_next^power_p * F_p(+1);

[name='Cost at a new price']
K_p = lambda_f * psi * y * s + beta * xi_p * price_drift_next^(lambda_f * power_p) * K_p(+1);

[name='(2.3) Price level']
K_p / F_p = ((1 - xi_p * price_drift^power_p) / (1 - xi_p))^(1 - lambda_f);
