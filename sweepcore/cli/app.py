"""The commands as one application. Each imports what it needs when it runs, so that help comes at once."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from sweepcore._version import __version__
from sweepcore.cli import compile, design, export, plot, scatter, studies, sweep
from sweepcore.errors import ParameterError


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Of an option that is given twice, the parser would keep the last value and drop the first."""
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for option in given:
            if given.count(option) > 1 and not option.multiple and not getattr(option, "is_flag", False):
                raise ParameterError(f"{option.opts[-1]} is given twice, and takes one value")
        return super().parse_args(ctx, args)


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    studies.reproduce,
    studies.run,
    sweep.sweep,
    sweep.extend,
    design.solve,
    design.fit,
    design.optimise,
    scatter.sample,
    scatter.sensitivity,
    plot.plot,
    export.export,
    sweep.models,
    compile.compile,
):
    app.command(cls=_Command)(_command)
app.command("optimize", cls=_Command, hidden=True)(design.optimise)


@app.callback(invoke_without_command=True)
def _start(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Resistance, inductance, capacitance and loss of cables and busbars, over whole grids of parameters.

    \b
    A first step, which prints the loss of five common cables:
      sweepcore sweep coax --designs rg frequency=100MHz --outputs attenuation

    `sweepcore models` lists what it can compute, and `sweepcore COMMAND -h` has an example of each command.
    """
    if version:
        print(f"sweepcore {__version__}")
