"""The publishers' web services."""
