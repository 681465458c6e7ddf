// A growth model with what is awkward at second order: long leads inside nonlinear terms, long lags,
// leads and lags of shocks, correlated shocks and steady_state().
var c k y a g q welfare;
varexo e_a e_g;
parameters alpha beta delta gamma rho;
alpha = 0.3; beta = 0.98; delta = 0.05; gamma = 3; rho = 0.9;

model;
    c^(-gamma) = beta * c(+1)^(-gamma) * (alpha * y(+1) / k + 1 - delta);
    y = exp(a) * k(-1)^alpha;
    k = y * (1 - 0.2 * exp(g)) - c + (1 - delta) * k(-1);
    a = rho * a(-1) - 0.1 * a(-3) + e_a + 0.4 * e_a(-2) * exp(g(-1));
    g = 0.7 * g(-1) + e_g + 0.3 * (normcdf(y / steady_state(y) - 1) - 0.5);
    q = beta^3 * (c(+3) / c)^(-gamma) * exp(e_g(+2)) * y(+1) / y(-2);
    welfare = c^(1 - gamma) / (1 - gamma) + beta * welfare(+1);
end;

steady_state_model;
    a = 0; g = 0; q = beta^3;
    k = (alpha / (1 / beta - 1 + delta))^(1 / (1 - alpha));
    y = k^alpha;
    c = 0.8 * y - delta * k;
    welfare = c^(1 - gamma) / (1 - gamma) / (1 - beta);
end;

shocks;
    var e_a; stderr 0.04;
    var e_g; stderr 0.1;
    corr e_a, e_g = 0.3;
end;
