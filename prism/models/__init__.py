"""The .mod language, steady states and first-order solutions."""
