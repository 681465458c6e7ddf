"""prism.toml and recipes as Windows saves them, and files of observables as people head them."""

from pathlib import Path

import pandas as pd
import pytest

from prism import PrismError
from prism.ingestion.observables_file import read_observables
from prism.settings import load_settings
from prism.text_files import read_toml_text
from tests.commands import prism

EXAMPLES = Path(__file__).parents[1] / "docs/examples"
NAMES = ["dy", "dp", "rate"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_settings_in_any_encoding(encoding):
    Path("prism.toml").write_bytes('# Größe\r\ndatabase_url = "sqlite:///prévision.db"\r\n'.encode(encoding))
    assert load_settings().store_url == "sqlite:///prévision.db"


@pytest.mark.parametrize(
    ("word", "encoding"), [("прогноз", "cp1251"), ("płace", "cp1250"), ("モデル", "cp932")]
)
def test_another_code_page_is_refused_unless_only_comments_use_it(word, encoding):
    Path("prism.toml").write_text(f'# {word}\ndatabase_url = "sqlite:///a.db" # {word}\n', encoding)
    assert load_settings().store_url == "sqlite:///a.db"
    Path("prism.toml").write_text(f'\ndatabase_url = "sqlite:///#{word}.db"\n', encoding)
    with pytest.raises(PrismError, match=r"prism.toml, line 2, .* Save it as UTF-8"):
        load_settings()


def test_western_signs_survive_their_code_page():
    text = 'unit = "£bn, €m, m³, l’été, Größe, ¿qué?"'
    Path("recipe.toml").write_text(text, "cp1252")
    assert read_toml_text(Path("recipe.toml"), PrismError) == text


def test_headings_in_another_case_match_and_a_blank_observable_draws_a_warning(monkeypatch):
    # A process's first few calls are not compiled, and may differ from later ones in the last digit.
    monkeypatch.setattr("prism.api.models._UNCOMPILED_CALLS", float("inf"))

    def loglik(frame):
        frame.to_csv("data.csv")
        return prism("model", "loglik", EXAMPLES / "small.mod", "--data", "data.csv")

    frame = pd.DataFrame(dict.fromkeys(NAMES, (0.5, 0.7, 0.4)), ["2020Q1", "2020Q2", "2020Q3"])
    exact = loglik(frame)
    assert exact.code == 0 and not exact.err
    assert loglik(frame.rename(columns=str.upper)) == exact
    shown = prism("data", "observables", "--model", EXAMPLES / "small.mod", "--data", "data.csv", "--csv")
    assert shown.out.splitlines()[0] == ",".join(["quarter", *NAMES])
    assert f"Warning: data.csv has no values for '{NAMES[0]}'" in loglik(frame.assign(**{NAMES[0]: None})).err


def test_an_exact_heading_wins_and_two_names_that_differ_in_case_are_not_guessed():
    Path("data.csv").write_text("date,DY,dy,PI\n2020Q1,1,2,3\n")
    assert read_observables("data.csv", ["dy", "pi", "Pi"]).iloc[0].to_dict() == {"DY": 1, "dy": 2, "PI": 3}
