// prism: title = Christiano-Trabandt-Walentin: the Handbook's model with search and matching
//
// Section 5: wage cohorts, hours and endogenous separation, in the open economy's labour market.

@#define labour_market = "search"
@#include "ctw/handbook_model.inc"
