"""Priors, the posterior mode, samplers and their diagnostics."""
