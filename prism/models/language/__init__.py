"""Reading Dynare's .mod language. A model file is data: nothing in it is executed."""
