"""The quarters that GDP has not reached, estimated from monthly data.

monthly = monthly_frame(lookup)  # or from_fred_md(table), in prism.ingestion.indicators
model = estimate_model(monthly, data)  # at a later date, `reuse=model` spares the slow part
now = nowcast(monthly, data, model)
fit.with_nowcast(now.observations).forecast()
"""
