"""The nowcast of a store: its data on a day, the parameters in force, its record, and its news."""

import hashlib
import zlib
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import pandas as pd
from sqlalchemy import Engine

from prism import defaults
from prism.db import nowcasts
from prism.db.database import reading, writing
from prism.db.vintages import checksum
from prism.errors import DataError, StoreError, listed, remark
from prism.fit import Fit
from prism.forecasts.results import Forecast
from prism.ingestion.catalog import CATALOG
from prism.ingestion.indicators import LEADING_IDS, SERIES_IDS, published_by
from prism.ingestion.sample import SAMPLE_NOTE
from prism.ingestion.view import View
from prism.models.loading import load_model
from prism.quarters import quarter_of
from prism.recipes.catalogue import library_recipes
from prism.recipes.dataset import Dataset
from prism.recipes.fallbacks import indicators_of
from prism.recipes.inputs import MissingSeriesError
from prism.recipes.monthly import Indicators
from prism.recipes.recipe import Recipe
from prism.recipes.us.codes import is_us_code
from prism.recipes.us.nowcast import NEEDED_OBSERVABLE
from prism.runs.archive import load_run
from prism.runs.encoding import dumps, loads
from prism.runs.history import find_run
from prism.runs.inputs import RunInputs
from prism.runs.nowcast_recipes import has_own_nowcast, latest_recipe, require_indicators, scheduled_recipe
from prism.signals.nowcast import news as news_table
from prism.signals.nowcast.aggregation import find_aggregates
from prism.signals.nowcast.estimate import COLUMNS, nowcast, open_quarters, path_over_quarter
from prism.signals.nowcast.model import NowcastModel, estimate_model, estimation_sample
from prism.signals.nowcast.news import Knowledge, news
from prism.signals.nowcast.panel import build_panel
from prism.signals.nowcast.results import News, Nowcast, NowcastPage
from prism.signals.nowcast.survey import with_survey
from prism.signals.sources import has_nowcast, series_read

METHOD = 1  # raise it when estimation changes, so that stored parameters are not used
NEWS_DAYS = 28  # in the briefing


@dataclass(frozen=True, eq=False)
class Known:
    """What the nowcast reads from a view."""

    view: View
    data: Dataset
    notes: tuple[str, ...] = ()
    recipe: Recipe | None = None  # to read an earlier day

    @property
    def indicators(self) -> Indicators:
        return indicators_of(self.data)

    @cached_property
    def monthly(self) -> pd.DataFrame:
        return self.indicators.frame(self.view.read(self.indicators.series_ids).get)


def known_through(recipe: Recipe, view: View) -> Known:
    data = recipe.dataset(view)
    return Known(view, data, tuple(note.text for note in data.notes if note.kind == "held"), recipe)


def known_for(engine: Engine, view: View, named: Recipe | None) -> Known:
    """For the recipe that is `named`, or else the latest run's."""
    recipe = named or latest_recipe(engine)
    if recipe and has_own_nowcast(recipe):
        if recipe.has_own_series and not named:
            raise DataError(
                "The latest run's recipe reads `files`, which are not stored. Give --recipe with the path "
                f"of {recipe.name}."
            )
        return known_through(recipe, recipe.with_own_series(view))
    # A trial of another country's model does not take the nowcast from a store of US data.
    if recipe and (named or view.is_sample or not view.read(name for name in SERIES_IDS if is_us_code(name))):
        require_indicators(recipe)
    return known_for_latest_run(engine, view)


def known_in(view: View, recipe: str = defaults.RECIPE, observables: Sequence[str] = ()) -> Known:
    """Only GDP is needed: any other observable that cannot be made is left out, with a note."""
    kind = library_recipes()[recipe]

    def load(names: Sequence[str]) -> Dataset:
        return kind(names).dataset(view, stand_ins=True)

    names, notes = list(observables or kind.KNOWN), [SAMPLE_NOTE] * view.is_sample
    try:
        data = load(names)
    except DataError:
        load([NEEDED_OBSERVABLE])
        for name in list(names):
            try:
                load(list({NEEDED_OBSERVABLE, name}))
            except DataError as error:
                names.remove(name)
                notes.append(f"The nowcast leaves out {name}. {error}")
        data = load(names)
    held = (note.text for note in data.notes if note.kind == "held")
    return Known(view, data, (*notes, *held), kind(names))


def known_for_latest_run(engine: Engine, view: View) -> Known:
    """In the units of the latest run's model, or else the default one's, so that its fit can be told it."""
    try:
        about = find_run(engine).manifest["data"]
    except StoreError:
        about = {"recipe": defaults.MODEL, "observables": load_model(defaults.MODEL).observables}
    name = about.get("recipe", defaults.RECIPE)
    if name in library_recipes() and library_recipes()[name](()).publication.nowcast:
        with suppress(DataError):
            known = library_recipes()[name].KNOWN
            return known_in(view, name, list(dict.fromkeys([*known, *about["observables"]])))
    return known_in(view)


def model_in_force(engine: Engine, known: Known, *, afresh: bool = False) -> NowcastModel:
    """Parameters last until GDP reaches another quarter, or a series comes or goes."""
    if not afresh and (stored := stored_model(engine, known)):
        return stored
    model = estimate_model(known.monthly, known.data)
    if not known.view.is_sample:
        with writing(engine) as connection:
            nowcasts.write_model(connection, _model_key(known), known.view.day, zlib.compress(dumps(model)))
    return model


def stored_model(engine: Engine, known: Known) -> NowcastModel | None:
    if known.view.is_sample:
        return None
    with reading(engine) as connection:
        stored = nowcasts.read_model(connection, _model_key(known), known.view.day)
    return None if stored is None else loads(zlib.decompress(stored))


def _model_key(known: Known) -> str:
    data, series = known.data, list(estimation_sample(known.monthly, known.data))
    own = [data.indicators, known.recipe and known.recipe.text] if data.indicators else []
    key = METHOD, str(data.last_quarter), series, sorted(data.observables), *own
    return hashlib.sha256(repr(key).encode()).hexdigest()


def still_in_force(model: NowcastModel, quarter: pd.Period, known: Known) -> bool:
    """Whether parameters from data through `quarter` serve these data too."""
    series = estimation_sample(known.monthly, known.data)
    return quarter == known.data.last_quarter and set(series) == set(model.names)


def estimate(known: Known, model: NowcastModel) -> Nowcast:
    made = nowcast(known.monthly, known.data, model, known.view.day)
    notes, now = [*known.notes, *made.notes], quarter_of(known.view.day)
    if now not in made.observations.values.index and now > known.data.last_quarter:
        notes.append(f"The data are too old for a nowcast of {now}. {known.indicators.ADVICE} the latest.")
    return replace(made, notes=tuple(notes))


def record(engine: Engine, day: date, made: Nowcast) -> None:
    with writing(engine) as connection:
        nowcasts.write_nowcast(connection, day, made.table.astype({"quarter": str}).to_dict("records"))


def update(engine: Engine, today: date) -> bool:
    """Records today's nowcast of the last scheduled run's economy, if the store has the data for one."""
    view, recipe = View(engine, today=today), scheduled_recipe(engine)
    is_own = recipe is not None and has_own_nowcast(recipe)
    if recipe and not recipe.is_us and not is_own:
        return False
    try:
        known = known_through(recipe, view) if recipe and is_own else known_in(view)
    except MissingSeriesError:
        return False
    made = estimate(known, model_in_force(engine, known))
    record(engine, today, made)
    return not made.table.empty


def nowcast_on(
    engine: Engine, view: View, since: date | None, afresh: bool, recipe: Recipe | None, on_record: bool
) -> tuple[Known, Nowcast]:
    """With the news `since` a day. If it is `on_record`, a nowcast on the store's newest data is recorded."""
    known, earlier = known_for(engine, view, recipe), None
    if since and (then := earlier_data(known, since)):
        earlier = then, model_in_force(engine, then)  # first, so that it may serve both days
    model = model_in_force(engine, known, afresh=afresh)
    made = estimate(known, model)
    if made.table.empty:
        raise DataError(f"There are too few monthly data for a nowcast. {' '.join(made.notes)}")
    if on_record and view.as_of is None and not known.view.is_sample:
        record(engine, view.today, made)
    return known, replace(made, news=news_since(since, known, model, earlier) if since else None)


def conditioned_forecast(engine: Engine, known: Known, made: Nowcast, spf: bool) -> Forecast:
    """The latest run's posterior, on the nowcast's data."""
    run = load_run(engine)
    model = run.baseline().model
    if unknown := [name for name in model.observables if name not in known.data.observables]:
        raise DataError(
            f"The latest run is of {model.name}, and this nowcast does not estimate its {listed(unknown)}. "
            f"Leave out --forecast, or first run {'its' if known.data.abroad else 'the default'} model with "
            "`prism run`."
        )
    if spf and known.data.abroad:
        raise DataError("The Survey of Professional Forecasters is of the US. Use --forecast, and not --spf.")
    observations = with_survey(made.observations, known.data, known.view) if spf else made.observations
    remark(f"The parameters are those of run {run.record.run_id}, on data through {run.record.quarter}.")
    return Fit(model, known.data, run.posterior).with_nowcast(observations).forecast()


def recorded(engine: Engine, until: date) -> pd.DataFrame:
    with reading(engine) as connection:
        return pd.DataFrame(nowcasts.read_nowcasts(connection, until), columns=["day", *COLUMNS])


def data_fingerprint(engine: Engine, also: Collection[str] = ()) -> str:
    """It changes whenever a series that the nowcast or the signals may read does."""
    if (recipe := scheduled_recipe(engine)) and has_own_nowcast(recipe):
        also = [*also, *series_read(recipe.publication)]
    found = View(engine).read(sorted({*SERIES_IDS, *LEADING_IDS, *CATALOG, *also}))
    return hashlib.sha256(repr([(n, checksum(s.values)) for n, s in found.items()]).encode()).hexdigest()


def earlier_data(known: Known, since: date) -> Known | None:
    """None if the store's vintages do not go back so far."""
    if since > known.view.day:
        raise DataError(
            f"The nowcast is of {known.view.day}, so it has no news since {since}. Give an earlier day."
        )
    if since.year < 1900:
        raise DataError(f"There is no news since {since}. Give a day in the last year or so.")
    try:
        if known.recipe and known.recipe.text:
            return known_through(known.recipe, known.view.on(since))
        name = known.recipe.name if known.recipe else defaults.RECIPE
        return known_in(known.view.on(since), name, list(known.data.observables))
    except MissingSeriesError:
        return None


def news_since(
    since: date, known: Known, model: NowcastModel, earlier: tuple[Known, NowcastModel] | None
) -> News:
    """Without the earlier day's own data, today's are cut back to what is usually out by then."""
    panel = build_panel(known.monthly, known.data)
    if earlier is None:
        last = quarter_of(since - timedelta(known.indicators.accounts_delay - 1)) - 1
        history = [replace(v, history=v.history.loc[:last]) for v in known.data.reported]
        monthly = published_by(known.monthly, since, known.indicators.delay)
        then = build_panel(monthly, replace(known.data, reported=tuple(history)))
        before = Knowledge(then if since < known.view.day else panel, model)
    else:
        before = Knowledge(build_panel(earlier[0].monthly, earlier[0].data), earlier[1])
    aggregates = find_aggregates(panel, known.data)
    quarters = open_quarters(panel, known.data, known.view.day)
    tables = [news(before, Knowledge(panel, model), aggregates, quarter) for quarter in quarters]
    return News(since, pd.concat(tables, ignore_index=True), earlier is None)


@dataclass(frozen=True, eq=False)
class RunNowcast:
    known: Known
    made: Nowcast
    model: NowcastModel
    estimated: bool  # False if the parameters are an earlier day's


def nowcast_for_run(
    engine: Engine, inputs: RunInputs, earlier: NowcastModel | None = None
) -> RunNowcast | str | None:
    """No failure may stop a run, so its reason is returned instead. None: these data have no nowcast."""
    if not has_nowcast(inputs.view, inputs.data, inputs.publication):
        return None
    try:
        known = Known(inputs.view, inputs.data, recipe=inputs.recipe)
        stored = earlier or stored_model(engine, known)
        made = estimate(known, model := stored or estimate_model(known.monthly, known.data))
    except Exception as error:
        remark(f"Note: the briefing has no nowcast. {_reason(error)}")
        return f"The nowcast could not be made: {_reason(error)} `prism nowcast` shows the cause."
    return None if made.table.empty else RunNowcast(known, made, model, stored is None)


def page_for_run(engine: Engine, nowcast: RunNowcast) -> NowcastPage:
    """A failure here costs the page its chart and its news, and the forecast nothing."""
    known, made, model = nowcast.known, nowcast.made, nowcast.model
    day, quarter = known.view.day, known.data.last_quarter + 1
    past = recorded(engine, day)
    try:
        path = path_over_quarter(known.monthly, known.data, model, quarter, day)
        earlier = earlier_data(known, since := path["day"].max() - timedelta(NEWS_DAYS))
        comparable = earlier is not None and set(earlier.data.observables) == set(known.data.observables)
        moved = news_since(since, known, model, (earlier, model) if earlier and comparable else None)
    except Exception as error:
        remark(f"Note: {(note := f'What moved the nowcast could not be worked out: {_reason(error)}')}")
        path, moved = past.iloc[:0], News(day, pd.DataFrame(columns=news_table.COLUMNS), True)
        made = replace(made, notes=(*made.notes, note))
    return NowcastPage(day, made, path, past[past["quarter"] == str(quarter)], moved)


def _reason(error: Exception) -> str:
    """Others' messages can hold the store's address and password."""
    return str(error) if isinstance(error, DataError) else f"{type(error).__name__}."
