"""The quarters that GDP has not reached, estimated from monthly data.

monthly = recipe.publication.indicators.frame(lookup)
model = estimate_model(monthly, data)  # at a later date, `reuse=model` spares the slow part
now = nowcast(monthly, data, model)
fit.with_nowcast(now.observations).forecast()
"""
