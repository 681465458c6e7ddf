// prism: title = Christiano-Trabandt-Walentin: the Handbook's model with employment adjustment costs
//
// Section 4: each firm's employment is a state of its own.

@#define labour_market = "adjustment_costs"
@#include "ctw/handbook_model.inc"
