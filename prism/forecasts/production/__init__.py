"""The forecast that a briefing leads with: the model, pooled with a vector autoregression."""
