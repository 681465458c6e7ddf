"""The nowcast's accuracy on true vintages, against the SPF, and the time that an update takes.

python benchmarks/nowcast.py [--data ../shared/data] [--only accuracy|speed]
"""

import argparse
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from prism.db.database import open_database
from prism.ingestion.files import read_path
from prism.ingestion.indicators import SERIES_IDS, from_fred_md, monthly_frame, published_by
from prism.ingestion.ingest import ingest
from prism.ingestion.loading import load_series
from prism.ingestion.view import View
from prism.recipes.catalogue import default_recipe
from prism.signals.nowcast.estimate import nowcast
from prism.signals.nowcast.model import estimate_model

PERIODS = {
    "1999-2009": ("1999Q3", "2009Q4"),
    "2010-2019": ("2010Q1", "2019Q4"),
    "2022-2025": ("2022Q1", "2025Q2"),
}
SURVEY_DAY = 10  # of the quarter's second month: the jobs report is out, retail sales and production are not
NOT_IN_FRED_MD = ["PCEPILFE", "GS2", "JTSJOL"]
QUARTERS_PER_ESTIMATE = 8


def read_vintages(archive: Path) -> dict[str, bytes]:
    with tarfile.open(archive) as tar:
        return {Path(m.name).stem: file.read() for m in tar if (file := tar.extractfile(m))}


def vintage_frame(content: bytes) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(content), index_col=0).iloc[1:].dropna(how="all")
    return from_fred_md(table.set_axis(pd.to_datetime(table.index).to_period("M")))


def published_figures(surveys: Path) -> pd.DataFrame:
    releases = pd.read_excel(surveys / "routput_first_second_third.xlsx", "DATA", header=4, engine="calamine")
    spf = pd.read_excel(surveys / "medianGrowth.xlsx", "RGDP", engine="calamine")
    releases.index = pd.PeriodIndex(releases["Date"].str.replace(":", ""), freq="Q")
    spf.index = pd.PeriodIndex.from_fields(year=spf["YEAR"], quarter=spf["QUARTER"], freq="Q")
    return pd.DataFrame({"first": releases["First"], "spf": spf["drgdp2"]}, dtype=float)


def replay(folder: Path, scratch: Path, vintages: dict[str, bytes]) -> pd.DataFrame:
    """Monthly data are true vintages. The quarterly series, and those that FRED-MD lacks, are revised."""
    engine = open_database(f"sqlite:///{scratch / 'replay.db'}")
    ingest(engine, read_path(folder / "us"))
    data, revised = (
        default_recipe().dataset(View(engine)),
        monthly_frame(load_series(engine, SERIES_IDS).get)[NOT_IN_FRED_MD],
    )
    engine.dispose()
    rows = {}
    for first, last in PERIODS.values():
        model = None
        for count, quarter in enumerate(pd.period_range(first, last, freq="Q")):
            month = quarter.asfreq("M") - 1
            monthly = vintage_frame(vintages[str(month)]).join(published_by(revised, month.end_time.date()))
            early = published_by(monthly, date(month.year, month.month, SURVEY_DAY))
            known = replace(data, observables=data.observables.loc[: quarter - 1])
            model = estimate_model(early, known, model if count % QUARTERS_PER_ESTIMATE else None)
            survey_day, month_end = (nowcast(m, known, model).table.iloc[0] for m in (early, monthly))
            assert (survey_day["variable"], survey_day["quarter"]) == ("real_gdp_growth", quarter)
            rows[quarter] = {"month_end": month_end["mean"], **survey_day[["mean", "p05", "p95"]]}
    table = pd.DataFrame(rows, dtype=float).T.rename(columns={"mean": "survey_day"})
    return table.join(published_figures(folder / "surveys")).assign(latest=data.reported[0].history)


def scores(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for period, (first, last) in PERIODS.items():
        some = table.loc[first:last]
        for outcome in ("first", "latest"):
            errors = some[["spf", "survey_day", "month_end"]].sub(some[outcome], axis=0).dropna()
            rmse = np.sqrt((errors**2).mean())
            ratios = (rmse.drop("spf") / rmse["spf"]).add_suffix("_ratio")
            covered = some[outcome].between(some["p05"], some["p95"])[errors.index].mean()
            rows.append(
                {"origins": period, "against": outcome, "n": len(errors), **rmse, **ratios, "in_90": covered}
            )
    return pd.DataFrame(rows).round(2)


def speed(folder: Path, scratch: Path, vintages: dict[str, bytes]) -> dict[str, float]:
    """Seconds for a whole process, on a store with two vintages of FRED-MD."""
    environment = os.environ | {"PRISM_HOME": str(scratch / "home"), "PRISM_DATABASE_URL": ""}

    def prism(*arguments: object) -> float:
        start = time.perf_counter()
        command = [sys.executable, "-m", "prism", *map(str, arguments)]
        subprocess.run(command, env=environment, cwd=scratch, check=True, capture_output=True)
        return round(time.perf_counter() - start, 2)

    times = {"sample": prism("nowcast")}
    prism("ingest", "--from", folder / "us", "--vintage", "2026-05-31")
    for month, name in (("2026-05", "estimating"), ("2026-06", "update")):
        (scratch / f"{month}.csv").write_bytes(vintages[month])
        prism("ingest", "--from", scratch / f"{month}.csv")
        times[name] = prism("nowcast", "--as-of", pd.Period(month).end_time.date())
    return times | {"update_with_news": prism("nowcast", "--since", "2026-05-31")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared/data")
    parser.add_argument("--only", choices=["accuracy", "speed"])
    arguments = parser.parse_args()
    folder, results = arguments.data.resolve(), {}
    vintages = read_vintages(folder / "vintages/fred_md.tar.xz")
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.only != "speed":
            table = scores(replay(folder, Path(scratch), vintages))
            print(table.to_string(index=False))
            results["gdp_rmse"] = table.to_dict("records")
        if arguments.only != "accuracy":
            results["seconds"] = speed(folder, Path(scratch), vintages)
    print(json.dumps(results))


if __name__ == "__main__":
    main()
