"""The command line. Slow imports wait for the command that needs them."""

import sys
from collections.abc import Sequence

from sweepcore.errors import FileFormatError, MissingExtraError, ModelError, ParameterError, users_fault

_INTERRUPTED = 130
_BAD_INPUT = (ParameterError, FileFormatError, ModelError, MissingExtraError, MemoryError, OSError)


def main(arguments: Sequence[str] | None = None) -> None:
    """Exit with 2 and one message for bad input, and with 1 for a published value that does not agree."""
    try:
        from sweepcore.cli import notices
        from sweepcore.cli.app import app

        with notices.on_standard_error():
            app(arguments, prog_name="sweepcore")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except Exception as problem:
        if _follows_interruption(problem):
            sys.exit(_INTERRUPTED)
        if not (reason := users_fault(problem) or _reason(problem)):
            raise
        print(f"error: {reason}", file=sys.stderr)
        sys.exit(2)
    finally:
        if registry := sys.modules.get("sweepcore.calls.registry"):
            getattr(registry, "LOADED", {}).clear()


def _reason(problem: Exception) -> str:
    if isinstance(problem, OSError) and problem.strerror:
        return f"{problem.filename}: {problem.strerror}" if problem.filename else problem.strerror
    return (str(problem) or type(problem).__name__) if isinstance(problem, _BAD_INPUT) else ""


def _follows_interruption(problem: BaseException | None) -> bool:
    """A compiled library turns Ctrl-C during its import into an error of its own."""
    while problem and not isinstance(problem, KeyboardInterrupt):
        problem = problem.__cause__ or problem.__context__
    return problem is not None
