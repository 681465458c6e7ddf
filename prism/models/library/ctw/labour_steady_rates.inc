// The labour market's steady state, per unit of a worker's product: see labour_declarations.inc.

L = employment_rate;
ss_kept = 1 - layoffs / 100;
ss_hiring = 1 / ss_kept - survival;
finding = ss_hiring * L / (1 - L);
filling = filling_rate;
vacancies = ss_hiring * L / filling;
match_scale = finding^match_share * filling^(1 - match_share);

// Hiring fixes the agency's surplus, and that the wage; the bargaining power is what delivers this wage.
ss_cost = recshare / 100 / labour_share;
ss_agency = hiring_curvature * ss_cost / (beta * ss_hiring * ss_kept);
ss_pay = 1 - ss_cost - (1 - beta) * ss_agency;
ss_flow = take_home * (ss_pay - 1 / (1 + sigma_L));
ss_worker = (1 - bshare) * ss_flow / (1 - beta * ss_kept * (survival - finding));
eta = ss_worker / (ss_worker + take_home * ss_agency);

// The cutoff over the mean productivity of those who stay, from (B.59)
ss_cutoff_ratio = 1 - (ss_agency + @{total_surplus} * ss_worker)
    / (1 + (1 - @{total_surplus} * take_home) * (1 - ss_pay) / sigma_L);

// Newton's method, for the normal quantile of the lay-off rate ...
ss_draw_0 = -sqrt(-2 * log(layoffs / 100));
@#for n in 0:5
    ss_draw_@{n + 1} = ss_draw_@{n}
        - log(100 * normcdf(ss_draw_@{n}) / layoffs) * normcdf(ss_draw_@{n}) / normpdf(ss_draw_@{n});
@#endfor
ss_draw = ss_draw_6;

// ... and for the dispersion of productivity that puts the cutoff at that quantile.
ss_sd_0 = ss_draw + sqrt(ss_draw^2 - 2 * log(ss_cutoff_ratio));
@#for n in 0:3
    ss_sd_@{n + 1} = ss_sd_@{n}
        - (ss_sd_@{n} * (ss_draw - ss_sd_@{n} / 2) - log(ss_cutoff_ratio * normcdf(ss_sd_@{n} - ss_draw) / ss_kept))
        / (ss_draw - ss_sd_@{n} - normpdf(ss_sd_@{n} - ss_draw) / normcdf(ss_sd_@{n} - ss_draw));
@#endfor
worker_sd = ss_sd_4;
productivity = normcdf(worker_sd - ss_draw) / ss_kept;
