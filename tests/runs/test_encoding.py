import json
import sqlite3
import zlib
from contextlib import closing
from dataclasses import dataclass, fields, is_dataclass
from datetime import date

import numpy as np
import pandas as pd
import pytest

from prism.errors import StoreError
from prism.recipes.dataset import Dataset
from prism.runs.encoding import FORMAT, RECORDS, Record, dumps, loads
from tests.datasets import sample_dataset
from tests.release import pinned

# Written out, so that a change which would strand the runs that people have stored fails here.
FORMAT_1 = b"""{"type":"Dataset","fields":{
"observables":{"type":"table","index":{"type":"index","name":"quarter","kind":"quarter",
"values":["2025Q4","2026Q1"]},"columns":[{"name":"y","kind":"float","values":[0.1,null]}]},
"reported":[{"type":"ReportedVariable","fields":{"name":"rate","label":"Rate","unit":"percent",
"model_variable":"y","transform":"level","scale":4,"offset":null,"floor":0.125,"anchored":false,
"history":{"type":"series",
"index":{"type":"index","name":null,"kind":"quarter","values":["2025Q4"]},"name":null,"kind":"float",
"values":[0.4]}}}],
"notes":[{"type":"DataNote","fields":{"kind":"gap","text":"A gap."}}],
"recessions":[[{"type":"date","value":"2020-03-01"},{"type":"date","value":"2020-04-01"}]],
"series":[],"as_of":null,"sample_label":null}}"""


def assert_same(new, old):
    if isinstance(old, pd.DataFrame):
        pd.testing.assert_frame_equal(new, old, check_exact=True, check_column_type=bool(old.shape[1]))
    elif isinstance(old, pd.Series):
        pd.testing.assert_series_equal(new, old, check_exact=True)
    elif is_dataclass(old):
        assert type(new) is type(old)
        for field in fields(old):
            assert_same(getattr(new, field.name), getattr(old, field.name))
    elif isinstance(old, dict):
        assert_same(tuple(new.items()), tuple(old.items()))
    elif isinstance(old, tuple):
        for pair in zip(new, old, strict=True):
            assert_same(*pair)
    else:
        assert new == old


def test_a_dataset_comes_back_bit_for_bit():
    data = sample_dataset()
    assert_same(loads(dumps(data)), data)


def test_awkward_values_come_back_as_strict_json():
    index = pd.MultiIndex.from_product([[0, 1], [0, 1]], names=["chain", "draw"])
    columns = {"x": [np.nan, np.inf, -np.inf, 5e-324], "type": ["a", "é", "", "nan"], "n": [1, 2, 3, 2**60]}
    value = (pd.DataFrame(columns, index), {"type": -np.inf}, np.float64(0.1), pd.Period("2026Q1"))
    json.loads(dumps(value), parse_constant=pytest.fail)
    assert_same(loads(dumps(value)), value)


def test_the_first_format_can_still_be_read():
    data = loads(FORMAT_1)
    assert isinstance(data, Dataset) and data.last_quarter == pd.Period("2026Q1") and data.series == ()
    np.testing.assert_array_equal(data.observables["y"], [0.1, np.nan])
    [rate] = data.reported
    assert (rate.model_variable, rate.scale, rate.floor, rate.history["2025Q4"]) == ("y", 4, 0.125, 0.4)
    assert data.recessions == ((date(2020, 3, 1), date(2020, 4, 1)),)


def test_only_known_classes_are_written_or_built():
    with pytest.raises(TypeError, match="object"):
        dumps(object())
    with pytest.raises(StoreError, match="Upgrade"):
        loads(b'{"type":"Path","fields":{}}')


@pytest.mark.parametrize("name", RECORDS)
def test_the_format_names_every_field(name):
    record = RECORDS[name]
    stored = [field.name for field in fields(record.kind) if field.metadata.get("stored", True)]
    assert sorted(record.attributes.values()) == sorted(stored)


def objects_in(value):
    if isinstance(value, dict):
        yield value
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from objects_in(item)


def cut_to(today, then):
    """Today's JSON, without the keys that have been added since. Each record names the format of its day."""
    if isinstance(then, dict):
        stamp = {"version": then["version"]} if "fields" in then and "version" in then else {}
        return {key: cut_to(today[key], value) for key, value in then.items()} | stamp
    return [cut_to(*pair) for pair in zip(today, then, strict=True)] if isinstance(then, list) else today


@pytest.mark.parametrize(("release", "count"), [("0.1", 10), ("0.2", 14)])
def test_all_that_a_release_stored_is_read_and_written_back(tmp_path, release, count):
    with closing(sqlite3.connect(pinned.unpack(release, tmp_path) / "prism.db")) as store:
        stored = [
            c for (c,) in store.execute("SELECT content FROM run_files WHERE name LIKE '%archive/%.json'")
        ]
        stored += [zlib.decompress(c) for (c,) in store.execute("SELECT content FROM nowcast_models")]
    types = set()
    for content in stored:
        then = json.loads(content)
        assert cut_to(json.loads(dumps(loads(content))), then) == then
        types |= {each["type"] for each in objects_in(then) if "fields" in each}
    assert len(types) == count  # all that its store has


def note(fields, **more):
    return json.dumps({"type": "DataNote", "fields": fields, **more}).encode()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (note({"kind": "gap", "text": "", "colour": 1}), "DataNote .* does not know: colour. Upgrade"),
        (note({"kind": "gap"}), "DataNote lacks text. Restore"),
        (note({"kind": "gap", "text": ""}, version=FORMAT + 1), f"format {FORMAT + 1}.* Upgrade"),
        (FORMAT_1.replace(b'"floor":0.125,', b""), "ReportedVariable lacks floor"),
    ],
    ids=["unknown field", "missing field", "newer format", "missing field that has a default"],
)
def test_what_cannot_be_read_whole_is_refused(content, message):
    with pytest.raises(StoreError, match=message):
        loads(content)


def test_a_class_can_be_renamed_and_extended_without_changing_the_stored_names(monkeypatch):
    @dataclass
    class Remark:
        kind: str
        words: str
        author: str = "nobody"

    monkeypatch.setitem(RECORDS, "DataNote", Record(Remark, "kind text author?", text="words"))
    assert loads(note({"kind": "gap", "text": "A gap."})) == Remark("gap", "A gap.")
    written = json.loads(dumps(Remark("gap", "A gap.", "staff")))
    assert written == json.loads(note({"kind": "gap", "text": "A gap.", "author": "staff"}, version=FORMAT))
