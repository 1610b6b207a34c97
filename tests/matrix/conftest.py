import pytest

from sweepcore.models import BUILT_IN, FUNCTIONS
from tests.matrix import own_models


@pytest.fixture(autouse=True)
def own_models_by_name(monkeypatch):
    """Every route then finds users' models as it finds the built-in ones."""
    for function in (own_models.compiled_wire, own_models.vectorised_wire, own_models.python_wire):
        monkeypatch.setitem(BUILT_IN, function.__name__, function._model)
        monkeypatch.setitem(FUNCTIONS, function.__name__, function)
