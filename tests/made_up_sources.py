"""The packaged indicators, beside made-up source data from which made-up accounts follow exactly."""

from datetime import date

import numpy as np
import pandas as pd

from prism.ingestion.indicators import monthly_frame, published_by
from prism.ingestion.sample import sample_series
from prism.recipes.us.rivals import gdp_dataset

SPENDING = "DPCERA3M086SBEA"
INDICATORS = ["PAYEMS", "INDPRO", "HOUST", "RSAFS", "BUSINV", SPENDING, "PCEPILFE", "CPILFESL"]


def by_quarter(monthly):
    return monthly.groupby(monthly.index.asfreq("Q")).mean()


def economy():
    """The monthly frame of 2000 to 2019, and real GDP by quarter, which is the sum of its components."""
    frame = monthly_frame(sample_series().get).loc["2000-01":"2019-12", INDICATORS].copy()
    rng = np.random.default_rng(0)

    def walk(drift, size):
        return np.exp(rng.normal(drift, size, len(frame)).cumsum() / 100)

    frame["WTISPLC"] = oil = 50 * walk(0, 8)
    frame["CPIAUCSL"] = frame["CPILFESL"] * oil**0.02 * walk(0, 0.02)
    frame["PCEPI"] = frame["PCEPILFE"] * (frame["CPIAUCSL"] / frame["CPILFESL"]) ** 0.6 * walk(0, 0.005)
    frame["IR"], frame["IQ"] = 100 * walk(0.1, 0.5), 100 * walk(0.1, 0.5)
    frame["BOPTEXP"], frame["BOPTIMP"] = 1500 * walk(0.3, 1.5), 2000 * walk(0.3, 1.5)
    accounts = pd.DataFrame(
        {
            "PCECC96": 130 * frame[SPENDING],
            "PNFIC1": 2000 * walk(0.3, 0.3),
            "PRFIC1": 600 * walk(0.1, 0.5),
            "CBIC1": 40 + rng.normal(0, 20, len(frame)),
            "GCEC1": 3000 * walk(0.1, 0.2),
            "EXPGSC1": 100 * frame["BOPTEXP"] / frame["IQ"],
            "IMPGSC1": 100 * frame["BOPTIMP"] / frame["IR"],
        }
    )
    accounts = np.exp(
        by_quarter(np.log(accounts.abs()))
    )  # geometric means, as in Mariano and Murasawa (2003)
    gdp = accounts.sum(axis=1) - 2 * accounts["IMPGSC1"]
    return frame.join(accounts.set_axis(accounts.index.asfreq("M"))), gdp


def known_on(day: date, frame, gdp):
    """What the nowcast is given: the monthly frame as it usually stands on that day, and the dataset."""
    monthly = published_by(frame, day)
    return monthly, gdp_dataset(gdp[: monthly["PCECC96"].last_valid_index().asfreq("Q")])
