// The labour market's steady state, in levels: see labour_declarations.inc.

workforce = L / ss_kept;
hours = H / productivity;
ss_shift = hours / L;
ss_product = wbar * H / L;
A_L = wbar * productivity * take_home * psi / ss_shift^sigma_L;
average_wage = ss_pay * ss_product / ss_shift;
benefit = bshare * ss_flow * ss_product;
hiring_costs = recshare / 100 * y;
hiring_scale = hiring_curvature * ss_cost * ss_product / (ss_hiring / filling^(1 - iota))^hiring_curvature;

@#for j in 0:last_cohort
    wage_@{j} = average_wage;
    cutoff_@{j} = ss_cutoff_ratio * productivity;
    hiring_@{j} = ss_hiring;
    @#if cohort_sizes
    staff_@{j} = workforce / @{cohorts};
    @#endif
    agency_@{j} = ss_kept * ss_agency * ss_product;
    worker_@{j} = ss_kept * ss_worker * ss_product;
    @#if wage_bounds
    bill_@{j} = ss_kept * ss_pay * ss_product * (1 - beta^@{cohorts - j}) / (1 - beta);
    floor_@{j} = average_wage - ss_worker * ss_product / (ss_shift * take_home);
    ceiling_@{j} = average_wage * (1 + agency_@{j} / bill_@{j});
    @#endif
@#endfor
