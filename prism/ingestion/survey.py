"""The series of the Survey of Professional Forecasters."""

HORIZONS = range(5)  # the survey's own quarter, in its files' column 2, and the next four
COLLECTIONS = "SPF", "SPF-MEAN"
_ASKED = "RGDP", "UNEMP", "COREPCE", "PCE"
FETCHED_IDS = ("SPF:RGDP1", *(f"SPF:{name}{2 + h}" for name in _ASKED for h in HORIZONS))
SURVEY_IDS = tuple(
    f"{of}:{name}{n}" for of in COLLECTIONS for name in (*_ASKED, "DRGDP") for n in range(1, 7)
)
