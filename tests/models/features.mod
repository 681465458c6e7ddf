/* A model that is of no interest, except that it uses much of the language.
   Its responses are compared with Dynare's. */
@#define sectors = ["a", "b"]
@#ifndef persistence
@#define persistence = 0.8
@#endif

close all
var gA ${g_A}$ (long_name='Growth; in 100% units'), level expected change mixed;
trend_var(growth_factor = gA) A;
log_trend_var(log_growth_factor = log(gA)) logA;
var(deflator = A) k y;
var(log_deflator = logA) logy;
@#for s in sectors
var x_@{s}; varexo e_@{s};
@#endfor
predetermined_variables k;
parameters alpha rho;

half = 1/2            % MATLAB needs no semicolon
labels = {'one;', ...
          'two'}';    % it's transposed
alpha = half * 2/3; rho = @{persistence};

MODEL(balanced_growth_test_tol = 100);  // Dynare's own test fails equations in logs
    # saving = 0.2 * normcdf(x_a, -1, 2) / normcdf(0.5);
    [name = 'Capital, next quarter'] k(+1) = 0.9*k + saving*y;
    y = exp(x_b) * k^alpha * A^(1 - alpha);
    logy = log(y(+1)) / 2 + logy(-2) / 2;
    log(gA) = 0.005 + 0.1*e_a(-1);
@#for i in 1:length(sectors)
    x_@{sectors[i]} = rho^@{i} * x_@{sectors[i]}(-1) + e_@{sectors[i]} + 0.2*e_a(+1);
@#endfor
    [static] level = 3;
    [dynamic] level = level(-1) + x_a*level(-1);
    expected = EXPECTATION(-2)(x_a(+1) + x_b) + erf(x_a) + max(x_b, -1) + abs(x_a - 1) + 1d-1*atan(x_b);
    change = diff(x_a) + (x_b > -1) * normpdf(1 + x_b) + log10(gA) + sqrt(gA)^-3;
    mixed = level / STEADY_STATE(level) + cbrt(1 + x_a) - -x_b^2;
END;

initval; gA = 1; k = 2; y = 1; level = 3; end;
steady;
shocks; var e_a = 0.0004; var e_b; stderr half / 50; var e_a, e_b = -0.0001; end;
options_.noprint = 1;
stoch_simul(order = 1, irf = 8, nomoments);
