import pytest

from tests.small_economy import use_small_model


@pytest.fixture(autouse=True)
def small_model(prism_home, monkeypatch, tmp_path, mailbox):
    mailbox.use_in_commands(monkeypatch)
    return use_small_model(monkeypatch, tmp_path)
