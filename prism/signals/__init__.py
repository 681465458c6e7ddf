"""The nowcast, regressions, the VAR, surveys and markets: a view in, noisy observations out."""
