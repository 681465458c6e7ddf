// Output in levels around a random walk, a price level that is integrated too, and a trend in the data.
var y potential gap pi p r;
varexo e_potential e_gap e_pi e_r;
parameters rho kappa phi slope drift target;
rho = 0.7; kappa = 0.1; phi = 1.5; slope = 0.5; drift = 0.02; target = 1;

model(linear);
    y = potential + gap;
    potential = potential(-1) + e_potential + 0.3*e_gap;
    gap = rho*gap(-1) - 0.2*(r - target - pi(+1)) + e_gap;
    pi = 0.5*pi(+1) + 0.3*pi(-1) + kappa*gap + e_pi;
    p = p(-1) + pi;
    r = 0.6*r(-1) + 0.4*(target + phi*pi) + e_r;
end;

steady_state_model; y = 0; potential = 0; gap = 0; pi = 0; p = 0; r = target; end;

shocks;
    var e_potential; stderr 0.5; var e_gap; stderr 0.4; var e_pi; stderr 0.2; var e_r; stderr 0.1;
    var y; stderr 0.1;
end;

varobs y p r;
observation_trends; y (slope); r (-drift/2); end;

estimated_params;
    rho, 0.6, 0.1, 0.95, beta_pdf, 0.7, 0.1;
    kappa, 0.12, gamma_pdf, 0.1, 0.03;
    phi, 1.7, gamma_pdf, 1.5, 0.2, 1;
    slope, normal_pdf, 0.45, 0.2;
    drift, 0.03, beta_pdf, 0.01, 0.05, -0.2, 0.3;
    target, 1.1, uniform_pdf, , , 0, 3;
    stderr e_potential, 0.45, inv_gamma_pdf, 0.5, inf;
    stderr e_gap, 0.35, inv_gamma1_pdf, 0.4, 0.3;
    stderr e_pi, 0.25, inv_gamma2_pdf, 0.2, 0.1;
    stderr e_r, 0.15, weibull_pdf, 0.1, 0.05;
    stderr y, uniform_pdf, 0.2, 0.1;
    corr e_gap, e_pi, 0.2, normal_pdf, 0, 0.3;
end;

estimated_params_init; slope, 0.55; end;
estimated_params_bounds; kappa, 0.01, 0.5; end;
