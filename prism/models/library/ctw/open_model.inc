// The small open economy of Christiano, Trabandt and Walentin (2010), scaled as in their appendix B.1.
// Numbers in the tags are the paper's equations. Stocks are dated by the quarter in which they are chosen.
//
// Macro variables:
//   financial_frictions    section 3
//   employment_frictions   section 4; labour_declarations.inc has two more
//   estimate_iota          section 5.8: estimate whether hires or vacancies are costly

@#ifndef estimate_iota
    @#define estimate_iota = 0
@#endif

// Goods with Calvo prices: domestic, exports, and imports for consumption, investment and exports
@#define sectors = ["d", "x", "mc", "mi", "mx"]
@#define import_sectors = ["mc", "mi", "mx"]

@#include "open_declarations.inc"
@#if employment_frictions
    @#include "labour_declarations.inc"
@#endif
@#include "open_calibration.inc"

model;
    @#include "open_equations.inc"

    @#if financial_frictions
        @#include "open_entrepreneurs.inc"
    @#else
        [name='(2.39) Capital']
        1 = discount * Rk(+1);
    @#endif

    @#if employment_frictions
        @#include "labour_equations.inc"
        @#include "labour_bounds.inc"
    @#else
        @#include "open_calvo_wages.inc"
    @#endif

    @#include "open_measurement.inc"
end;

steady_state_model;
    @#include "open_steady_state.inc"
end;

@#include "open_estimation.inc"
