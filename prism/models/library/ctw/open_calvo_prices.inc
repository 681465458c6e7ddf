// Calvo pricing in the sector j, whose revenue is the # local sales_j: see open_model.inc.
// The tags are for domestic goods; (B.16) to (B.25) repeat them for exporters and importers.

// An indexed price against the average price, this quarter and next: (B.15)
# lag_@{j} = pi_@{j}(-1)^kappa_@{j} * pi_bar^(1 - kappa_@{j}) / pi_@{j};
# lag_next_@{j} = pi_@{j}^kappa_@{j} * pi_bar^(1 - kappa_@{j}) / pi_@{j}(+1);
# power_@{j} = 1 / (1 - lambda_@{j});
# reset_@{j} = (1 - xi_@{j} * lag_@{j}^power_@{j}) / (1 - xi_@{j});

[name='(B.11) Revenue of a new price, sector @{j}']
F_@{j} = psi * sales_@{j} + beta * xi_@{j} * lag_next_@{j}^power_@{j} * F_@{j}(+1);

[name='(B.12) Cost of a new price, sector @{j}']
K_@{j} = lambda_@{j} * psi * sales_@{j} * mc_@{j}
    + beta * xi_@{j} * lag_next_@{j}^(lambda_@{j} * power_@{j}) * K_@{j}(+1);

[name='(B.14) New price, sector @{j}']
K_@{j} / F_@{j} = reset_@{j}^(1 - lambda_@{j});

// waste is the paper's index to the power lambda / (1 - lambda): what a unit of the aggregate takes to make.
[name='(B.13) Price dispersion, sector @{j}']
waste_@{j} = (1 - xi_@{j}) * reset_@{j}^lambda_@{j} + xi_@{j} * lag_@{j}^(lambda_@{j} * power_@{j}) * waste_@{j}(-1);
