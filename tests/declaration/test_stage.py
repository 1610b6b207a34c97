"""A declaration that is wrong says so."""

import numpy as np
import pytest

import sweepcore as sc
from sweepcore.declaration import Model, Output, Parameter, Stage
from sweepcore.models import BUILT_IN


def divide(ratio, below, above):
    np.divide(above, below, out=ratio)


def quotient(outputs=("ratio",), **stage):
    stage = {"run": lambda block: divide(**block), "per_point": ("above", "below"), "writes": ("ratio",)} | stage
    model = Model(
        name="quotient",
        summary="",
        source="",
        parameters=(Parameter("above", "1"), Parameter("below", "1")),
        outputs=tuple(Output(name, "1") for name in outputs),
        stages=lambda values: [Stage(**stage)],
    )
    return sc.sweep(model, {"above": 6, "below": 3})


def test_arrays_go_by_name_and_not_by_order():
    assert quotient().ratio == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"per_point": ("abov", "below")}, "Did you mean 'above'"),
        ({"per_point": ("above", "_below")}, "unknown input '_below'"),
        ({"writes": ("ration",)}, "no stage writes ratio"),
        ({"outputs": ("ratio", "rest")}, "no stage writes rest"),
        ({"methods": ("exact",)}, "unknown method 'exact'"),
        ({"series": ("time",)}, "unknown series 'time'"),
    ],
)
def test_a_mismatch_is_named(change, message):
    with pytest.raises(sc.ModelError, match=message):
        quotient(**change)


def test_every_listed_model_is_public_and_has_an_example():
    assert set(BUILT_IN) <= set(sc.__all__)
    assert [name for name, model in BUILT_IN.items() if not model.examples[0].printed] == []
