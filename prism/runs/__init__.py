"""Past runs: storing them whole, finding them again, and making their later versions."""
