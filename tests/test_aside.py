import os

from prism.aside import aside


def test_the_call_is_made_in_another_process_only_if_that_is_wanted():
    with aside(True, os.getpid) as there, aside(False, os.getpid) as here:
        assert there() != here() == os.getpid()


def test_it_is_made_here_if_the_other_process_cannot_start_or_fails(monkeypatch):
    with aside(True, _only_in, os.getpid()) as result:
        assert result() == os.getpid()
    monkeypatch.setattr("sys.executable", "/no/such/python")
    with aside(True, os.getpid) as result:
        assert result() == os.getpid()


def _only_in(process):
    assert os.getpid() == process
    return process
