"""What each component adds to GDP's growth."""

import numpy as np
import pandas as pd

from prism.recipes.us.components import COMPONENTS, FINAL_SALES, INVENTORIES
from prism.signals.nowcast.model import NowcastModel
from prism.signals.nowcast.window import Windows, completed, quarterly_contributions

COLUMNS = ["component", "quarter", "share", "growth", "contribution", "kind"]


def contribution_table(model: NowcastModel, windows: Windows, quarter: pd.Period) -> pd.DataFrame:
    """For the last window: `share` and annualised `growth` are in percent, and `contribution` in points.

    The rows whose `kind` is `component` add up to GDP's growth. Final sales are a `subtotal` of some of them.
    """
    parts = {
        name: one[-1] for name, one in quarterly_contributions(model, completed(model, windows)[1]).items()
    }
    # As BEA does, every part is annualised by the same factor: ((1 + r)^4 - 1) / r for GDP's growth r.
    factor = 100 * np.polyval([1, 4, 6, 4], sum(parts.values()))

    def row(label: str, names: list[str], kind: str) -> tuple:
        share, part = sum(model.shares[name] for name in names), sum(parts[name] for name in names)
        growth = np.nan if names == [INVENTORIES] else 100 * ((1 + part / share) ** 4 - 1)
        return label, quarter, 100 * share, growth, factor * part, kind

    rows = [row(COMPONENTS[name].name, [name], "component") for name in parts]
    rows.append(row(FINAL_SALES[0], [name for name in parts if COMPONENTS[name].private_final], "subtotal"))
    return pd.DataFrame(rows, columns=COLUMNS)
