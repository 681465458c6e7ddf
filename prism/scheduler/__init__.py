"""Unattended operation: when a run is due, catching up, and locks."""
