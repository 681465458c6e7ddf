// prism: title = Christiano-Trabandt-Walentin: the Handbook's baseline
//
// Section 2: Calvo prices and wages, habit, investment adjustment costs and working capital.

@#define labour_market = "baseline"
@#include "ctw/handbook_model.inc"
