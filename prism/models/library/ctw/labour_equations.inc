// The search labour market: see labour_declarations.inc.
//
// The surpluses agency_j and worker_j are counted before the worker draws a productivity: they are the
// paper's J and Vtilde - U. Written as recursions in these, its sums over the contract need no long leads.

# job_discount = beta * psi(+1) / psi;

@#for j in 0:last_cohort
    # draw_@{j} = log(cutoff_@{j}) / worker_sd + worker_sd / 2;
    # kept_@{j} = normcdf(-draw_@{j});                                   // 1 - F, (B.8)
    # skill_@{j} = normcdf(worker_sd - draw_@{j}) / kept_@{j};           // (4.5), (B.7)
    @#if cohort_sizes
    # employed_@{j} = kept_@{j} * staff_@{mod(j + last_cohort, cohorts)}(-1);
    @#else
    # employed_@{j} = kept_@{j} * workforce(-1) / @{cohorts};
    @#endif
    # shift_@{j} = (wbar * skill_@{j} * take_home * psi / (hours_weight * A_L))^(1 / sigma_L); // hours, (B.36)
    # effort_@{j} = hiring_@{j} / filling^(1 - iota);                    // (4.8)
    # cost_@{j} = hiring_scale / hiring_curvature * effort_@{j}^hiring_curvature;
@#endfor

# matches = 0
@#for j in 0:last_cohort
    + hiring_@{j} * employed_@{j}
@#endfor
;

// What a quarter of search is worth to the unemployed: (4.15) and (B.69)
# prospects = job_discount / (1 - L) * (0
@#for j in 0:last_cohort
    + hiring_@{j} * employed_@{j} * worker_@{mod(j + 1, cohorts)}(+1)
@#endfor
);

// A wage moves the two surpluses in the fixed ratio take_home, since each worker bargains alone (section 4.6).
[name='(B.62) Nash bargain']
eta * take_home * agency_0 = (1 - eta) * worker_0;

@#for j in 0:last_cohort
    @#define older = mod(j + 1, cohorts)

    @#if j > 0
    [name='(B.37) Indexed wage, cohort @{j}']
    wage_@{j} = wage_drift * wage_@{j - 1}(-1);
    @#endif

    @#if cohort_sizes
    [name='(4.9) Workforce, cohort @{j}']
    staff_@{j} = (hiring_@{j} + survival) * employed_@{j};
    @#endif

    [name='(B.40) Hiring, cohort @{j}']
    hiring_curvature * cost_@{j} / hiring_@{j} = job_discount * agency_@{older}(+1);

    [name='(B.60) Surplus of the agency, cohort @{j}']
    agency_@{j} / kept_@{j} = (wbar * skill_@{j} - wage_@{j}) * shift_@{j} - cost_@{j}
        + job_discount * (hiring_@{j} + survival) * agency_@{older}(+1);

    // By (B.36), the disutility of hours is worth their product after tax over 1 + sigma_L.
    [name='(B.66) Surplus of a worker, cohort @{j}']
    worker_@{j} / kept_@{j} = take_home * (wage_@{j} - wbar * skill_@{j} / (1 + sigma_L)) * shift_@{j}
        - benefit + job_discount * survival * worker_@{older}(+1) - prospects;

    // The hazard F' / (1 - F) is a factor of both sides, by (B.52) and (B.53), and is divided out.
    [name='(B.59) Lay-offs, cohort @{j}']
    (skill_@{j} - cutoff_@{j}) * shift_@{j}
        * (wbar + (1 - @{total_surplus} * take_home) * (wbar - wage_@{j} / skill_@{j}) / sigma_L)
        = (agency_@{j} + @{total_surplus} * worker_@{j}) / kept_@{j};
@#endfor

[name='(4.9) Workforce']
workforce = matches + survival * L;

[name='(B.71) Employment']
L = 0
@#for j in 0:last_cohort
    + employed_@{j}
@#endfor
;

[name='(B.72) Effective hours']
H = 0
@#for j in 0:last_cohort
    + employed_@{j} * shift_@{j} * skill_@{j}
@#endfor
;

[name='Measured hours']
hours = 0
@#for j in 0:last_cohort
    + employed_@{j} * shift_@{j}
@#endfor
;

[name='Average wage']
average_wage = 0
@#for j in 0:last_cohort
    + employed_@{j} / L * wage_@{j}
@#endfor
;

[name='(4.23) Hiring costs']
hiring_costs = 0
@#for j in 0:last_cohort
    + employed_@{j} * cost_@{j}
@#endfor
;

[name='(B.70) Matching']
matches = match_scale * (1 - L)^match_share * vacancies^(1 - match_share);

[name='(B.73) Job finding']
finding = matches / (1 - L);

[name='(B.74) Job filling']
filling = matches / vacancies;
