"""The commands for parameters that scatter."""

from typing import Annotated

import typer

import sweepcore as sc
from sweepcore.cli.design import Entry, Output
from sweepcore.cli.options import (
    Assignments,
    Designs,
    Encoding,
    FigureFile,
    OwnModels,
    ParameterFile,
    SheetName,
    Threads,
    Units,
)

Vary = Annotated[
    list[str], typer.Option(metavar="NAME=SPREAD", help="LOW:HIGH, +-2%, +-0.01mm or normal:2%; may be repeated.")
]
Count = Annotated[int, typer.Option(help="The number of samples.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same samples.")]


def sample(
    model: str,
    vary: Vary,
    values: Assignments = None,
    limit: Annotated[
        list[str] | None, typer.Option("--limit", "--limits", metavar="OUTPUT=LOW:HIGH", help="An end may be empty.")
    ] = None,
    outputs: Annotated[list[str] | None, typer.Option(help="The outputs to compute, with commas between.")] = None,
    count: Count = 4096,
    seed: Seed = 0,
    at: Entry = None,
    output: Output = None,
    figure: FigureFile = None,
    parameter_file: ParameterFile = None,
    designs: Designs = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    units: Units = None,
    models: OwnModels = None,
    threads: Threads = None,
) -> None:
    """Sample the tolerances of a design.

    It prints the statistics of the outputs, and the share of the samples that keep the limits.

    \b
    Example:
      sweepcore sample coax frequency=100MHz inner_diameter=0.9mm shield_diameter=3.1mm \\
        shield_thickness=0.2mm eps_r=PE --vary inner_diameter=+-3% --limit characteristic_impedance=49:51
    """
    from sweepcore.cli.output import Destination
    from sweepcore.cli.reading import Sources, listed_names, several_pairs
    from sweepcore.design.sample import Sampling

    destination = Destination(output, figure, units)
    declared, parameters = destination.prepare(model, models, Sources(values, parameter_file, designs, encoding, sheet))
    limits = several_pairs(limit)
    wanted = listed_names(outputs) or list(limits) or None
    spreads, entry = several_pairs(vary), several_pairs(at)
    sampling = Sampling(declared, parameters, spreads, count, seed, wanted, limits, entry, threads)
    destination.check_result(sampling.blank())
    path = destination.netcdf
    with sampling.stream(path, progress=None) if path else sampling.run(progress=None) as samples:
        destination.deliver_samples(samples, [name for name, output in declared.results.items() if output.periodic])


def sensitivity(
    model: str,
    vary: Vary,
    output_name: Annotated[str, typer.Option("--output-name", "--of", help="The output whose scatter is explained.")],
    values: Assignments = None,
    count: Count = 4096,
    seed: Seed = 0,
    at: Entry = None,
    output: Output = None,
    figure: FigureFile = None,
    parameter_file: ParameterFile = None,
    designs: Designs = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    units: Units = None,
    models: OwnModels = None,
    threads: Threads = None,
) -> None:
    """Rank tolerances by their effect on an output.

    \b
    Example:
      sweepcore sensitivity coax frequency=1GHz inner_diameter=0.9mm shield_diameter=3.1mm \\
        shield_thickness=0.2mm eps_r=PE --vary inner_diameter=+-3% --vary eps_r=+-2% --of attenuation
    """
    from sweepcore.cli.output import Destination
    from sweepcore.cli.reading import Sources, several_pairs

    destination = Destination(output, figure, units)
    declared, parameters = destination.prepare(model, models, Sources(values, parameter_file, designs, encoding, sheet))
    entry = several_pairs(at)
    destination.deliver(
        sc.sensitivity(declared, parameters, several_pairs(vary), output_name, count, seed, entry, threads=threads)
    )
