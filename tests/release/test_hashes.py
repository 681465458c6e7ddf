"""Stored runs are matched to a model by the hash of its text, comments included. These are the releases'.

`outlook` is not among them, since a release may improve it. Its stored runs keep their own text.

To add a comment to one of these files, put it between `@#if 0` and `@#endif`.
"""

import pytest

from prism.models.loading import load_model

RELEASED = {
    "ctw-adjustment-costs": "4acc7f965183",
    "ctw-baseline": "70b173a5514b",
    "ctw-open": "0080cec3dac6",
    "ctw-open-baseline": "afbf6dc5e4f0",
    "ctw-open-employment": "e2fecfc07e64",
    "ctw-open-financial": "9cd3a27f5b41",
    "ctw-search": "bb21df68c912",
    "ctw-unemployment": "54635bc117f3",
    "farmer-hollenhorst": "fa0b7f46e30b",
    "gsw": "2c589621f5f5",
    "prism2": "076b0f6e2d9a",
}


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_model_keeps_its_hash(name):
    assert load_model(name).sha256[:12] == RELEASED[name]
