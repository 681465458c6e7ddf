"""`store.data`: the stored series."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from prism.api.part import Part
from prism.db import vintages
from prism.db.database import reading, writing
from prism.errors import StoreError, suggest
from prism.ingestion.catalog import CATALOG
from prism.ingestion.files import read_path
from prism.ingestion.ingest import IngestReport, decide, held_vintages
from prism.ingestion.preview import SPAN_COLUMNS, ingest_files, span
from prism.ingestion.series import as_series_id, check_vintage
from prism.progress import Progress, quietly
from prism.quarters import Day, parse_day

if TYPE_CHECKING:
    from prism.ingestion.fetch import FetchReport

EMPTY = "The store is empty. Fill it with `prism ingest --fetch` or `prism ingest --from DIR`."


class Data(Part):
    """The series in the store, with every vintage of each."""

    def ingest(
        self,
        path: str | Path,
        vintage: Day = None,
        series: Sequence[str] = (),
        accept: bool = False,
        dry_run: bool = False,
    ) -> IngestReport:
        """Stores files in one transaction. The report has a `summary()`, a `table()` and what is `held`.

        Parameters:
            path: A CSV, Excel, Stata or SDMX file, an archive, or a folder of them.
            vintage: The day on which the files were current; by default today.
            series: Read only these.
            accept: Store implausible vintages too.
            dry_run: Report what would be stored, and store nothing.

        Examples:
            >>> pd.DataFrame({"date": ["2024Q1"], "SALES": [1.5]}).to_csv("sales.csv", index=False)
            >>> store.data.ingest("sales.csv", "2024-04-25").summary()
            '1 series: 1 observations new, 0 revised, 0 unchanged.'
        """
        day = parse_day(vintage)
        check_vintage(day, today=date.today())
        found = read_path(path, [series] if isinstance(series, str) else series)
        dated = [replace(one, vintage=one.vintage or day) for one in found]
        return ingest_files(self.engine, dated, accept, dry_run)

    def fetch(
        self,
        history: bool = False,
        fred_md: str | None = None,
        accept: bool = False,
        progress: Progress = quietly,
    ) -> "FetchReport":
        """Downloads and stores the data. The report is as `ingest`'s, with the sources' `failures`.

        Parameters:
            history: Past vintages too, for a backtest in real time.
            fred_md: Only FRED-MD and FRED-QD, from this month's vintage on, such as 2020-01.
            accept: Store implausible vintages too.
            progress: Called with a stage and the fraction of it that is done.

        Examples:
            >>> store.data.fetch().failures  # doctest: +SKIP
            ()
        """
        from prism.ingestion.fetch import fetch_all
        from prism.ingestion.fetch_history import fetch_history
        from prism.ingestion.fetch_panels import fetch_panels
        from prism.scheduler.configured import reads_us_data, series_to_fetch

        if fred_md:
            return fetch_panels(self.engine, self.settings, fred_md, progress=progress)
        also, us = series_to_fetch(self.settings.run), reads_us_data(self.settings.run)
        if history:
            return fetch_history(
                self.engine, self.settings, also=also, us=us, accept=accept, progress=progress
            )
        return fetch_all(self.engine, self.settings, also=also, us=us, accept=accept, progress=progress)

    def list(self) -> pd.DataFrame:
        """The stored series, with the columns series, title, vintages, first_vintage and last_seen.

        Examples:
            >>> "GDP" in set(store.data.list()["series"])
            True
        """
        with reading(self.engine) as connection:
            rows = [tuple(vars(summary).values()) for summary in vintages.list_series(connection)]
        return pd.DataFrame(rows, columns=["series", "title", "vintages", "first_vintage", "last_seen"])

    def series(self, series_id: str, as_of: Day = None) -> pd.DataFrame:
        """One stored series, with the columns date and value.

        Parameters:
            series_id: Its name, such as GDP.
            as_of: The day on which it stood so; by default the newest vintage.

        Examples:
            >>> store.data.series("GDP").shape[1]
            2
        """
        day = parse_day(as_of)
        with reading(self.engine) as connection:
            values = vintages.read_values(connection, as_series_id(series_id), day)
        if not values:
            first = self.vintages(series_id)["vintage"][0]
            raise StoreError(f"{series_id} has no vintage as of {day}. Its first is of {first}.")
        return pd.DataFrame(values.items(), columns=["date", "value"])

    def spans(self, series: Iterable[str]) -> pd.DataFrame:
        """The newest vintage of each stored series, with the columns series, frequency, first and last.

        Parameters:
            series: Their names. Any that is not stored is left out.

        Examples:
            >>> store.data.spans(["GDP"])["frequency"][0]
            'quarterly'
        """
        with reading(self.engine) as connection:
            found = {name: vintages.read_values(connection, name) for name in set(map(as_series_id, series))}
        rows = [(name, *span(values)) for name, values in sorted(found.items()) if values]
        return pd.DataFrame(rows, columns=["series", *SPAN_COLUMNS])

    def vintages(self, series_id: str) -> pd.DataFrame:
        """The days on which a series changed, with the columns vintage and source.

        Parameters:
            series_id: Its name.

        Examples:
            >>> print(store.data.vintages("GDP")["vintage"][0])
            2022-10-31
        """
        with reading(self.engine) as connection:
            history = vintages.list_vintages(connection, as_series_id(series_id))
        if not history:
            stored = self.list()["series"].tolist()
            advice = suggest(series_id, stored) if stored else EMPTY
            raise StoreError(f"There is no series {series_id} in the store. {advice}")
        return pd.DataFrame(history, columns=["vintage", "source"])

    @staticmethod
    def sources() -> pd.DataFrame:
        """The series that prism knows, with the columns series, title, publisher and where.

        Examples:
            >>> "GDP" in set(store.data.sources()["series"])
            True
        """
        rows = [(known.series_id, known.title, known.publisher, known.where) for known in CATALOG.values()]
        return pd.DataFrame(rows, columns=["series", "title", "publisher", "where"])

    def held(self) -> pd.DataFrame:
        """The vintages held back as implausible, with the columns series, vintage, source and reason.

        Examples:
            >>> len(store.data.held())
            0
        """
        rows = [(e.series_id, e.vintage, e.source, e.reason) for e in held_vintages(self.engine)]
        return pd.DataFrame(rows, columns=["series", "vintage", "source", "reason"])

    def decide(self, series_id: str, accept: bool) -> date:
        """Accepts or rejects a series' held vintage, and returns its day.

        Parameters:
            series_id: Its name.
            accept: True stores it. False turns it down, and the same values are not raised again.

        Examples:
            >>> for day, value in ("2024-04-25", 1), ("2024-07-25", 1000):
            ...     pd.DataFrame({"date": ["2024Q1"], "ORDERS": [value]}).to_csv("orders.csv", index=False)
            ...     report = store.data.ingest("orders.csv", day)
            >>> print(store.data.decide("ORDERS", accept=False))
            2024-07-25
        """
        return decide(self.engine, as_series_id(series_id), accept).vintage

    def withdraw(self, series_id: str, vintage: date | str) -> None:
        """Takes back a vintage that was stored by mistake. Past runs can still be reproduced.

        Parameters:
            series_id: Its name.
            vintage: One of the days that `vintages` lists.

        Examples:
            >>> pd.DataFrame({"date": ["2024Q1"], "TYPO": [1.5]}).to_csv("typo.csv", index=False)
            >>> report = store.data.ingest("typo.csv", "2024-04-25")
            >>> store.data.withdraw("TYPO", "2024-04-25")
        """
        with writing(self.engine) as connection:
            vintages.withdraw_vintage(connection, as_series_id(series_id), parse_day(vintage) or date.min)
