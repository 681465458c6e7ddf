from datetime import UTC, datetime

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError

from prism.db.database import reading, writing
from prism.db.run_schema import metadata
from prism.db.runs import RunRecord, insert_run
from prism.errors import StoreError
from prism.runs.history import find_run, previous_run, run_to_update

NOW = datetime(2026, 5, 1, 14, tzinfo=UTC)


def add(store, run_id, quarter="2026Q1", email=False, **changes):
    usual = {
        "model": "m",
        "model_sha256": "a",
        "source": "store",
        "quick": False,
        "status": "passed",
        "slot": None,
    }
    record = RunRecord(
        run_id, NOW, quarter=quarter, manifest={"settings": {"email": email}}, **usual | changes
    )
    with writing(store) as connection:
        insert_run(connection, record, {})
    return record


def test_the_migrations_build_the_tables_for_runs(store):
    with reading(store) as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_run_is_found_by_either_end_of_its_id(store):
    with pytest.raises(StoreError, match="no run yet"):
        find_run(store)
    first, second = add(store, "20260501-ffffff"), add(store, "20260501-aaaaaa", model="other")
    assert find_run(store) == find_run(store, "latest") == find_run(store, "20260501-a") == second
    assert find_run(store, "fff") == find_run(store, model="m") == first
    with pytest.raises(StoreError, match="more than one"):
        find_run(store, "2026")
    with pytest.raises(StoreError, match="names no run"):
        find_run(store, "%f")


def test_the_previous_run_is_the_one_that_readers_saw(store):
    add(store, "older", "2025Q3", email=True)
    mailed = add(store, "mailed", "2025Q4", email=True)
    add(store, "trial", "2025Q4")
    add(store, "held", "2025Q4", email=True, status="held")
    add(store, "other model", "2025Q4", email=True, model="other")
    add(store, "sample", "2025Q4", email=True, source="sample")
    add(store, "this quarter", "2026Q1", email=True)
    assert previous_run(store, "m", "2026Q1") == mailed
    assert previous_run(store, "m", "2025Q3") is None


def test_a_full_run_is_not_updated_from_poor_draws_or_another_model_text(store):
    sound, poor = add(store, "sound"), add(store, "poor", status="released")
    add(store, "edited", model_sha256="b")
    assert run_to_update(store, "a", "store", quick=False) == sound
    assert run_to_update(store, "a", "store", quick=True) == poor
    assert run_to_update(store, "a", "file", quick=False) is None


def test_the_store_admits_one_scheduled_run_a_quarter(store):
    add(store, "first", slot="m 2026Q1")
    with pytest.raises(IntegrityError):
        add(store, "second", slot="m 2026Q1")
