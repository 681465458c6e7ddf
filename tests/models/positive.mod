// Every steady state is positive, so that responses can be those of the logs.
var a y;
varexo e;
model;
    a = 2^0.3 * a(-1)^0.5 * a(-2)^0.2 * exp(e);
    y = a^2 + 0.5*y(+1);
end;
steady_state_model; a = 2; y = 8; end;
shocks; var e; stderr 0.1; end;
stoch_simul(order = 1, irf = 0, loglinear);
