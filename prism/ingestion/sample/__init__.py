"""Real data of October 2022, packaged so that a first run needs no network. README.md gives the credits."""

from datetime import date
from importlib.resources import files

from prism.db.vintages import StoredSeries
from prism.ingestion.catalog import describe_series
from prism.ingestion.files import read_content

SAMPLE_VINTAGE = date(2022, 10, 31)
SAMPLE_LABEL = "Sample data of October 2022"
SAMPLE_NOTE = "These are the packaged sample data of October 2022. `prism run --fetch` uses today's."


def sample_series() -> dict[str, StoredSeries]:
    found = {}
    for name in ("quarterly.csv", "monthly.csv", "indicators.csv"):
        for one in read_content((files(__name__) / name).read_bytes(), name):
            about = one.series_id, *describe_series(one.series_id), SAMPLE_VINTAGE, SAMPLE_VINTAGE
            found[one.series_id] = StoredSeries(*about, "the packaged sample", one.values)
    return found
