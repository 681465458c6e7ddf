"""DSGE forecasting in production."""
