"""Sources, file readers and the recipes that turn series into observables."""
