// The bargaining set of appendix B.4.6: see labour_declarations.inc. Nothing else depends on it.

@#if wage_bounds
@#for j in 0:last_cohort
    [name='Wages until the next bargain, cohort @{j}', role='reporting']
    bill_@{j} / kept_@{j} = wage_@{j} * shift_@{j}
    @#if j < last_cohort
        + job_discount * (hiring_@{j} + survival) * bill_@{j + 1}(+1)
    @#endif
    ;

    [name='The wage this quarter that leaves a worker no surplus, cohort @{j}', role='reporting']
    floor_@{j} = wage_@{j} - worker_@{j} / (kept_@{j} * shift_@{j} * take_home);

    [name='The contract that leaves the agency no surplus, cohort @{j}', role='reporting']
    ceiling_@{j} = wage_@{j} * (1 + agency_@{j} / bill_@{j});
@#endfor
@#endif
