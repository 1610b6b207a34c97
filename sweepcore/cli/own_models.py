"""`--models FILE.py`: the one place where a command runs a user's code."""

import gc
import runpy
import sys
import traceback
from pathlib import Path

import cloudpickle

from sweepcore.calls.registry import LOADED, known_models
from sweepcore.declaration import Model
from sweepcore.errors import ModelError


def load_models(paths: list[Path] | None) -> None:
    gc.freeze()  # spares the collector, also at exit, from walking the libraries that are now imported
    for path in paths or ():
        declared = (getattr(item, "_model", None) for item in _run(path.expanduser()).values() if callable(item))
        found = {model.name: model for model in declared if isinstance(model, Model) and not model.is_built_in}
        if not found:
            raise ModelError(f"{path} defines no model; put @sc.model(...) above a function")
        if taken := found.keys() & known_models().keys():
            raise ModelError(f"{path}: there is a model named {min(taken)} already; rename the function")
        LOADED.update(found)


def _run(path: Path) -> dict[str, object]:
    """The file's names. It is no module that a Dask worker could import, so its functions travel by value."""
    folder, before = path.resolve(strict=True).parent, set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        names = runpy.run_path(str(path), run_name="sweepcore_own_models")
    except Exception as problem:
        lines = [frame.lineno for frame in traceback.extract_tb(problem.__traceback__) if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path
        raise ModelError(f"{place}: {type(problem).__name__}: {problem}") from None
    finally:
        sys.path.remove(str(folder))
    for module in (sys.modules[name] for name in sys.modules.keys() - before):
        if Path(getattr(module, "__file__", None) or "/").parent == folder:  # and so do those of its neighbours
            cloudpickle.register_pickle_by_value(module)
    return names
