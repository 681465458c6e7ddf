"""Changes to PRISM-II, or to its data, that might improve its forecasts. Its file stays as it is."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from prism.estimation.episodes import PANDEMIC, regimes
from prism.forecasts.backtest.naive import autoregression
from prism.forecasts.nowcast.results import NoisyObservations
from prism.ingestion.dataset import Dataset, ReportedVariable
from prism.ingestion.prism2.trends import HP_SMOOTHING
from prism.models.loading import model_from_text
from prism.models.model import Model

GROWTH_GAIN, INFLATION_GAIN = 0.025, 0.05  # half-lives of about seven years, and three
_EXTENSION = 40  # quarters
_GROWING = ("gdp_growth", "consumption_growth", "investment_growth", "earnings_growth")
_ERROR_SIZES = {"gdp_growth": 0.2, "consumption_growth": 0.2, "investment_growth": 0.5} | {
    "inflation": 0.1,
    "unemployment": 1.0,
    "vacancies": 3.0,
}


@dataclass(frozen=True)
class Remedy:
    priors: str = ""  # more lines for estimated_params; the model is then estimated again
    # What to take out of the observables and add back to the forecast; the draws stay the plain model's.
    trends: Callable[[Model, pd.DataFrame], pd.DataFrame] | None = None

    def model(self, plain: Model) -> Model:
        text = f"{plain.source}\nestimated_params;\n{self.priors}\nend;\n"
        return model_from_text(text, plain.name).with_parameters(plain.overrides) if self.priors else plain

    def data(
        self, model: Model, data: Dataset, nowcast: NoisyObservations
    ) -> tuple[Dataset, NoisyObservations]:
        if self.trends is None:
            return data, nowcast
        trends = self.trends(model, data.observables).reindex_like(data.observables).ffill().fillna(0)
        reported = tuple(_with_trend(variable, trends[variable.model_variable]) for variable in data.reported)
        return (
            replace(data, observables=data.observables - trends, reported=reported),
            replace(nowcast, values=nowcast.values - trends.iloc[-1]),
        )


def _with_trend(variable: ReportedVariable, trend: pd.Series) -> ReportedVariable:
    return replace(variable, offset=variable.offsets(trend.index) + variable.scale * trend)


def _drift(model: Model, observables: pd.DataFrame, name: str, gain: float) -> pd.Series:
    values = observables[name].where(regimes(observables.index, PANDEMIC) == 0)
    return values.ewm(alpha=gain, ignore_na=True).mean() - model.values[name]


def _drifting_growth(model: Model, observables: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(dict.fromkeys(_GROWING, _drift(model, observables, "gdp_growth", GROWTH_GAIN)))


def _drifting_inflation(model: Model, observables: pd.DataFrame) -> pd.DataFrame:
    return _drift(model, observables, "inflation", INFLATION_GAIN).to_frame()


def _vacancy_end_point(model: Model, observables: pd.DataFrame) -> pd.DataFrame:
    """How the HP trend moves if the cycle is taken to die away as it usually does, and not at once.

    The filter is linear, and unmoved by data that continue its trend. So only the cycle's forecast counts.
    """
    from statsmodels.tsa.filters.hp_filter import hpfilter

    cycle = observables["vacancies"].dropna()
    ahead = pd.period_range(cycle.index[-1] + 1, periods=_EXTENSION)
    forecast = autoregression(ReportedVariable("", "", "", "", cycle), ahead, np.zeros((1, _EXTENSION)))[0]
    shift = hpfilter(np.r_[np.zeros(len(cycle)), forecast], HP_SMOOTHING)[1]
    return pd.DataFrame({"vacancies": shift[: len(cycle)]}, cycle.index)


REMEDIES = {
    "estimated_trend": Remedy("gamma_z, normal_pdf, 1.004, 0.001;"),
    "drifting_trend": Remedy(trends=_drifting_growth),
    "drifting_inflation": Remedy(trends=_drifting_inflation),
    "measurement_error": Remedy(
        "\n".join(
            f"stderr {name}, {sd}, 0, Inf, inv_gamma_pdf, {sd}, 2;" for name, sd in _ERROR_SIZES.items()
        )
    ),
    "vacancy_end_point": Remedy(trends=_vacancy_end_point),
}
