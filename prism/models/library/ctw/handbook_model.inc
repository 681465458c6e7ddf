// The models of Christiano, Trabandt and Walentin's Handbook chapter (draft of October 2009), to first order.
// Numbers in the tags are the draft's equations. Quantities are scaled by their trends.
//
// Timing. Events run: technology shocks, private decisions, the policy shock, next quarter's technology shocks.
// Whatever is dated t in a model file is known at t, so the file draws the line between dates after the
// technology shocks. Date t holds quarter t's policy shock, then the technology shocks and the decisions of
// quarter t + 1. The variables of handbook_measurement.inc put each outcome back in its own quarter.
// Among them only funds_rate responds to e_R at once; e_z and e_psi have their impact in period 2.
//
// Macro variables:
//   labour_market   "baseline", "unemployment", "adjustment_costs" or "search"
//   hiring_lag      with adjustment costs: employment is chosen a quarter ahead (1), or when it is used (0)
//   total_surplus   with search: see labour_declarations.inc

@#define search = labour_market == "search"
@#define labour_supply = labour_market == "unemployment"
@#define firm_employment = labour_market == "adjustment_costs"
@#ifndef hiring_lag
    @#define hiring_lag = 1
@#endif

@#include "handbook_declarations.inc"
@#if search
    @#ifndef wage_bounds
        @#define wage_bounds = 0
    @#endif
    @#include "labour_declarations.inc"
@#endif
@#include "handbook_calibration.inc"

model;
    @#include "handbook_equations.inc"

    @#if firm_employment
        @#include "handbook_firm_employment.inc"
    @#else
        @#include "handbook_calvo_prices.inc"
    @#endif

    @#if search
        @#include "labour_equations.inc"
        @#include "labour_bounds.inc"
    @#else
        @#include "handbook_calvo_wages.inc"
    @#endif

    @#include "handbook_measurement.inc"
end;

steady_state_model;
    @#include "handbook_steady_state.inc"
end;

@#include "handbook_estimation.inc"
