import pytest

from tests.scenarios.economies import prism2_near_its_calibration, sample


@pytest.fixture(scope="session")
def us_fit():
    """PRISM-II on the packaged sample through 2019Q2, so that a year's first two quarters are known."""
    return prism2_near_its_calibration(sample("2019Q2"))
