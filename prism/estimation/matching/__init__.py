"""Estimation by matching the impulse responses of a VAR (Christiano, Trabandt and Walentin, 2009)."""
