"""What sweepcore raises and warns of."""

import contextlib
import contextvars
import difflib
import functools
import os
import re
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping


class ParameterError(ValueError):
    """A value, name or combination that cannot be computed."""


class GridTooLargeError(ParameterError, MemoryError):
    """A result that would not fit in memory."""


class NothingPossibleError(ParameterError):
    """A grid of which no point can exist."""


class FileFormatError(ValueError):
    """A result, study or design file that cannot be read as one."""


class ModelError(TypeError):
    """A user's function that cannot become a model."""


class MissingExtraError(ImportError):
    """An optional dependency that is not installed."""


class ValidityWarning(UserWarning):
    """Some points lie outside their method's range of validity, or missed its tolerance."""


class ImpossibleWarning(UserWarning):
    """Part of a grid describes something that cannot exist, and is NaN."""


class InputWarning(UserWarning):
    """The input was read as documented, but may well have been meant otherwise."""


_SILENCED: contextvars.ContextVar[tuple[type[Warning], ...]] = contextvars.ContextVar("silenced", default=())
_TOLD: contextvars.ContextVar[set[str] | None] = contextvars.ContextVar("told", default=None)
_RELAY: contextvars.ContextVar[Counter[str] | None] = contextvars.ContextVar("relay", default=None)
_CATEGORIES = {category.__name__: category for category in (InputWarning, ImpossibleWarning, ValidityWarning)}


@contextlib.contextmanager
def silenced(*categories: type[Warning]) -> Iterator[None]:
    """Keep `warn` quiet about trial values. Unlike a filter of `warnings`, this leaves other threads alone."""
    token = _SILENCED.set(_SILENCED.get() + categories)
    try:
        yield
    finally:
        _SILENCED.reset(token)


@contextlib.contextmanager
def each_once() -> Iterator[None]:
    """For work in several sweeps: `warn` leaves out what differs from an earlier warning only in its numbers."""
    token = _TOLD.set(set())
    try:
        yield
    finally:
        _TOLD.reset(token)


@contextlib.contextmanager
def within_a_model(warning_counts: Counter[str]) -> Iterator[None]:
    """Around a user's function, which may call sweepcore in turn, once for each block or each point of a sweep.

    Such inner calls start no threads, show no bar, and give NaN where no point is possible. Their warnings go into
    the outer sweep's `warning_counts`, so that it tells each of them once.
    """
    token = _RELAY.set(warning_counts)
    try:
        yield
    finally:
        _RELAY.reset(token)


def is_within_a_model() -> bool:
    return _RELAY.get() is not None


def _relay(counts: Counter[str], message: str, category: type[Warning], causes: Mapping[str, int] | None) -> None:
    """Each key is text, which a journal can hold: "cause" or "message", the category, and the words, between tabs."""
    if causes:
        counts.update({f"cause\t{category.__name__}\t{cause}": count for cause, count in causes.items()})
        return
    key = f"message\t{category.__name__}\t{message}"
    if _without_numbers(key) not in map(_without_numbers, counts):
        counts[key] = 1


def sorted_out(
    warning_counts: Counter[str],
) -> tuple[Mapping[type[Warning], Counter[str]], list[tuple[str, type[Warning]]]]:
    """A sweep's counts as the causes of each category, and whole messages. A plain key is a cause of doubt."""
    causes: dict[type[Warning], Counter[str]] = defaultdict(Counter)
    messages: dict[str, tuple[str, type[Warning]]] = {}
    for key, count in warning_counts.items():
        is_relayed = key.startswith(("cause\t", "message\t"))
        kind, category, words = key.split("\t", 2) if is_relayed else ("cause", ValidityWarning.__name__, key)
        if kind == "cause":
            causes[_CATEGORIES[category]][words] += count
        else:
            messages.setdefault(_without_numbers(words), (words, _CATEGORIES[category]))
    return causes, list(messages.values())


def _without_numbers(message: str) -> str:
    return re.sub(r"[0-9,.]+(e[-+][0-9]+)?|s\b", "", message)


def warn(message: str, category: type[Warning] = InputWarning, causes: Mapping[str, int] | None = None) -> None:
    """Warn at the first caller outside the package. `causes` has the points that the message counts for each."""
    if issubclass(category, _SILENCED.get()):
        return
    if (relay := _RELAY.get()) is not None:
        _relay(relay, message, category, causes)
        return
    if (told := _TOLD.get()) is not None:
        if _without_numbers(message) in told:
            return
        told.add(_without_numbers(message))
    ours = os.path.dirname(__file__) + os.sep, contextlib.__file__  # our context managers are entered through it
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(ours):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


_RAISED_IN = "It was raised in "


@contextlib.contextmanager
def in_users_code(place: str) -> Iterator[None]:
    """An error keeps its type, and gains a note by which the command line tells it from a fault of ours."""
    try:
        yield
    except Exception as problem:
        note_users_code(problem, place)
        raise


def note_users_code(problem: Exception, place: str) -> None:
    problem.add_note(_RAISED_IN + place)


def users_fault(problem: Exception) -> str:
    """The message for an error that `in_users_code` has seen, or nothing."""
    notes = [note for note in getattr(problem, "__notes__", ()) if note.startswith(_RAISED_IN)]
    return f"{type(problem).__name__}: {problem}. {notes[0]}" if notes else ""


@functools.cache
def tell_of_fallback(library: str) -> None:
    """Say once that a private interface of this library is gone, and that its public one is used instead."""
    warnings.warn(
        f"this version of {library} has changed a private interface that sweepcore uses for speed. "
        "Results are the same, but may take longer; a later sweepcore will mend that",
        RuntimeWarning,
        stacklevel=2,
    )


def unknown(kind: str, name: object, known: Iterable[object]) -> str:
    """The message for a name that does not exist, with the nearest one that does."""
    names = {str(each).lower(): str(each) for each in known}
    nearest = difflib.get_close_matches(str(name)[:100].lower(), names, n=1, cutoff=0.6)
    hint = f" Did you mean {names[nearest[0]]!r}?" if nearest else ""
    listed = ", ".join(list(names.values())[:40]) + (", ..." if len(names) > 40 else "")
    return f"unknown {kind} {brief(name)}.{hint} Allowed: {listed or 'none'}"


def brief(value: object) -> str:
    """A user's value, short enough to quote in a message."""
    text = repr(str(value) if isinstance(value, str) else value)
    return text if len(text) <= 80 else text[:77] + "..."


def counted(count: int, noun: str) -> str:
    """Such as "1 point" or "1,200 points"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
