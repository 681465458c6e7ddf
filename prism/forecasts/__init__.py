"""Forecasts, decompositions and scenarios from an estimated model."""
