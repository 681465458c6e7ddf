"""What the recipes of US data share: their signals, their monthly sources and their standards."""
