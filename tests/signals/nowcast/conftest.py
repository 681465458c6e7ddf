from dataclasses import replace
from datetime import date

import pytest

from prism.ingestion.indicators import monthly_frame, published_by
from prism.ingestion.sample import sample_series
from prism.signals.nowcast.model import estimate_model
from tests.datasets import sample_dataset


@pytest.fixture(scope="session")
def everything():
    """The packaged monthly data, to September 2022."""
    return monthly_frame(sample_series().get)


@pytest.fixture(scope="session")
def data():
    return replace(sample_dataset(end="2022Q2"), sample_label=None)


@pytest.fixture(scope="session")
def monthly(everything):
    """As in the middle of 2022Q3."""
    return published_by(everything, date(2022, 8, 20))


@pytest.fixture(scope="session")
def model(monthly, data):
    return estimate_model(monthly, data)
