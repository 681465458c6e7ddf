"""Why the forecast changed between two runs."""
