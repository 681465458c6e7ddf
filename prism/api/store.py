"""The store, and all that the command line does with it. Methods import late, so that opening it is quick."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from prism.api.backup import Backups
from prism.api.data import Data
from prism.api.mail import Mail
from prism.api.runs import Runs
from prism.api.schedule import Schedule
from prism.db.database import open_database
from prism.errors import remark
from prism.progress import Progress, quietly
from prism.quarters import Day, parse_day
from prism.settings import load_settings

if TYPE_CHECKING:
    import pandas as pd

    from prism.api.models import Diagnosis
    from prism.backtest.nowcasts import NowcastBacktest
    from prism.backtest.running import Backtest
    from prism.fit import Fit
    from prism.forecasts.changes.results import Changes
    from prism.models.model import Model
    from prism.recipes.dataset import Dataset
    from prism.runs.archive import StoredRun
    from prism.signals.nowcast.results import Nowcast


class Store(Backups):
    """Vintages, runs and mail. `data`, `runs`, `mail` and `schedule` mirror the commands of those names.

    Parameters:
        url: A database; by default the one that the command line uses.

    Examples:
        >>> with prism.Store("sqlite:///other.db") as other:
        ...     len(other.runs.list())
        0
    """

    def __init__(self, url: str | None = None) -> None:
        self.settings = load_settings()
        self.engine = open_database(url or self.settings.store_url)
        parts = self.engine, self.settings
        self.data, self.runs, self.mail, self.schedule = (
            Data(*parts),
            Runs(*parts),
            Mail(*parts),
            Schedule(*parts),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.dispose()

    def ingest(self, path: str | Path, vintage: Day = None) -> str:
        """Stores a file or a folder of files, and says what was new, revised and unchanged.

        Parameters:
            path, vintage: The files, and the day on which they were current; by default today.

        Examples:
            >>> data.observables.to_csv("own.csv")
            >>> store.ingest("own.csv")[:8]
            '3 series'
        """
        return self.data.ingest(path, vintage).summary()

    def observables(
        self,
        model: "Model",
        as_of: Day = None,
        end: str | None = None,
        stand_ins: bool = False,
        **source: Any,
    ) -> "Dataset":
        """The model's data as a run would read them. The table itself is `.observables` of the result.

        Parameters:
            model: Its recipe makes the observables.
            as_of, end: The data as they stood on that day, cut at that quarter.
            stand_ins: Whether to approximate some missing series.
            source: recipe, from_path or data_file, as in `run`.

        Examples:
            >>> str(store.observables(model, as_of="2022-11-01").last_quarter)
            '2022Q3'
        """
        from prism.runs.inputs import gather_inputs
        from prism.runs.request import RunRequest

        request = RunRequest.for_model(
            self.settings, model, as_of=as_of, end=end, stand_ins=stand_ins or None, **source
        )
        data = gather_inputs(self.engine, request, model, date.today()).data
        if data.sample_label:
            remark(f"These are the packaged data ({data.sample_label}).")
        return data

    def run(self, *, progress: Progress = quietly, send: bool = True, **options: Any) -> "StoredRun":
        """The quarterly run: estimates, forecasts, stores the result and writes its briefing.

        Parameters:
            progress: It is called with a stage and the fraction of it that is done.
            send: With `email=True`, False leaves the mail waiting in the outbox.
            options: The flags of `prism run`, with from_path for --from and data_file for --data.

        Examples:
            >>> run = store.run(model="small.mod", quick=True, out="briefing")
            >>> run.forecast.table().shape
            (16, 3)
        """
        from prism import pipeline
        from prism.runs.archive import load_run
        from prism.runs.request import RunRequest

        request, now = RunRequest.of(self.settings, **options), datetime.now().astimezone()
        record = pipeline.run(self.engine, self.settings, request, now, progress)
        if request.email and send:
            self.mail.send(record.run_id)
        return load_run(self.engine, record.run_id)

    def fit(self, run: str | None = None, model: str | None = None) -> "Fit":
        """A stored run as it was published. `.unjudged` lacks judgement; `.unadjusted` is the model alone.

        Parameters:
            run, model: Its id, or either end of that; by default the latest, of any model or of this one.

        Examples:
            >>> table = store.fit().forecast().table()
        """
        from prism.runs.origins import load_fit

        return load_fit(self.engine, run, model and Path(model).name.removesuffix(".mod"), self.settings.home)

    def check(self, run: str | None = None, model: str | None = None) -> "Diagnosis":
        """An economist's review of a stored run: a `table` of checks, and `notes` on those that fail.

        Parameters:
            run, model: As in `fit`.

        Examples:
            >>> list(store.check().table)
            ['check', 'value', 'low', 'high', 'holds']
        """
        from prism.api.models import check_fit

        return check_fit(self.fit(run, model))

    def compare(self, old: str | None = None, new: str = "latest") -> "Changes":
        """Why the published forecast changed between two stored runs.

        Parameters:
            old, new: Their ids. By default `old` is the run before `new`.

        Examples:
            >>> table = store.compare().table("real_gdp_growth", by="shock")
        """
        from prism.runs.comparing import compare_runs

        return compare_runs(self.engine, old, new)

    def nowcast(
        self,
        as_of: Day = None,
        since: Day = None,
        forecast: bool = False,
        spf: bool = False,
        afresh: bool = False,
        *,
        model: str | Path | None = None,
        recipe: str | Path | None = None,
    ) -> "Nowcast":
        """The quarters that GDP has not reached, from monthly data. The estimates are its `.table`.

        Given their source data, `.contributions` has GDP's components, and `.inflation` has prices by month.

        Parameters:
            as_of: The data as they stood on that day. Without it, the nowcast is recorded.
            since: Gives `.news`, what has moved it since that day.
            forecast, spf: Give `.forecast`, the latest run's given the nowcast, and given the SPF too.
            afresh: Whether to estimate again without waiting for the next GDP.
            model, recipe: Whose indicators to read; by default the settings', or else the latest run's.

        Examples:
            >>> list(store.nowcast(as_of="2022-11-01").table)
            ['variable', 'quarter', 'mean', 'p05', 'p95']
        """
        from prism.ingestion.view import open_view
        from prism.runs.nowcast_recipes import named_recipe
        from prism.runs.nowcasting import conditioned_forecast, nowcast_on

        view, named = (
            open_view(self.engine, as_of=parse_day(as_of)),
            named_recipe(self.settings.run, model, recipe),
        )
        # The record has one nowcast a day, so that of a model named in passing stays out of it.
        known, made = nowcast_on(self.engine, view, parse_day(since), afresh, named, not (model or recipe))
        return (
            replace(made, forecast=conditioned_forecast(self.engine, known, made, spf))
            if forecast or spf
            else made
        )

    def past_nowcasts(self, until: Day = None) -> "pd.DataFrame":
        """Each recorded nowcast: day, variable, quarter, mean, p05, p95.

        Parameters:
            until: The last day; by default today.

        Examples:
            >>> store.past_nowcasts(until="2020-01-01").empty
            True
        """
        from prism.runs.nowcasting import recorded

        return recorded(self.engine, parse_day(until) or date.today())

    def backtest(
        self,
        start: str = "2000Q1",
        end: str = "2019Q1",
        *,
        remedies: Sequence[str] = (),
        with_pandemic: bool = False,
        first_release: bool = False,
        fresh: bool = False,
        record: bool = True,
        progress: Progress = quietly,
        **options: Any,
    ) -> "Backtest":
        """Replays history, and scores every forecaster. The result has `.scores` and `.comparisons`.

        Parameters:
            start, end: The first and the last origin.
            remedies: More versions of the model to score, or "all".
            with_pandemic, fresh: Whether to score 2020 and 2021, and to ignore the cache.
            first_release: Whether outcomes are as first published. Such scores are no track record.
            record: Whether a backtest of 12 origins or more becomes the briefing's track record.
            progress: As in `run`.
            options: model, defines, recipe, from_path, stand_ins, seed, workers and cluster, as in `run`.

        Examples:
            >>> scores = store.backtest("2015Q1", "2015Q1", model="small.mod").scores
        """
        from prism.runs.backtesting import backtest
        from prism.runs.request import RunRequest

        request = RunRequest.of(self.settings, **{"seed": 0} | options)
        report = partial(progress, "Replaying history")
        return backtest(
            self.engine,
            self.settings.home,
            request,
            (start, end),
            remedies,
            with_pandemic,
            fresh,
            record,
            report,
            first_release,
        )

    def backtest_nowcast(
        self,
        start: str = "2016Q4",
        end: str | None = None,
        *,
        from_path: str | Path | None = None,
        with_pandemic: bool = False,
        progress: Progress = quietly,
        model: str | Path | None = None,
        recipe: str | Path | None = None,
    ) -> "NowcastBacktest":
        """Scores the nowcast on past days. The result has `.scores`, `.comparisons` and `.forecasts`.

        Parameters:
            start, end: The first and the last quarter. By default it ends in 2023Q4, before the hold-out.
            from_path: A folder of vintages and rivals' nowcasts, in place of the store.
            with_pandemic: Whether to score 2020 and 2021.
            model, recipe: Whose indicators to read; by default the settings'. A recipe needs no model.
            progress: As in `run`.

        Examples:
            >>> store.backtest_nowcast("2022Q1", from_path="vintages").scores  # doctest: +SKIP
        """
        from prism.runs.backtesting import nowcast_backtest
        from prism.runs.nowcast_recipes import named_recipe

        folder = None if from_path is None else Path(from_path).expanduser()
        report = partial(progress, "Replaying nowcasts")
        named = named_recipe(self.settings.run, model, recipe)
        return nowcast_backtest(self.engine, folder, (start, end), with_pandemic, report, named)


def open_store(url: str | None = None) -> Store:
    """The store that the command line uses.

    Parameters:
        url: Another database, in its place.

    Examples:
        >>> store = prism.open_store()
    """
    return Store(url)
