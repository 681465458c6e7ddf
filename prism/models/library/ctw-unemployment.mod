// prism: title = Christiano-Trabandt-Walentin: the Handbook's model with unemployment
//
// Section 3: the baseline read as Gali reads it, with the labour externality of section 7.2.2.

@#define labour_market = "unemployment"
@#include "ctw/handbook_model.inc"
