"""Draw the results that the README and the manual show."""

import contextlib
import re
import tempfile
from dataclasses import replace
from pathlib import Path

import matplotlib
from document_models import gallery_entries
from matplotlib.figure import Figure
from PIL import Image

import sweepcore as sc
from sweepcore.plotting.canvas import Canvas
from sweepcore.study.run import run_study

IMAGES = Path(__file__).parents[1] / "docs" / "images"
TUBE = {"inner_radius": "0.45 mm", "shield_radius": "1.475 mm", "shield_thickness": "0.2 mm"}
CORD = {"spacing": "3 mm", "wire_diameter": "1 mm"}


def two_panels(*projections: str | None) -> tuple[Figure, list]:
    figure = Canvas(9.5, 3.9)
    return figure, [
        figure.add_subplot(1, 2, n, projection=each) for n, each in enumerate(projections or (None, None), 1)
    ]


def surface() -> Figure:
    return sc.plot(sc.bent_pair(angle="0:330deg:56", length="1:10:30:log", spacing="20 mm"), kind="surface")


def wire_bend() -> Figure:
    ds = sc.wire_bend(angle="0:150deg:61", bend_radius=[0, "20 mm", "40 mm"], wire_radius="1 mm", spacing="20 mm")
    return sc.plot(ds, "delta_inductance_equal_length")


def routes() -> Figure:
    figure, (left, right) = two_panels("3d", "3d")
    corners = [(0, 0, 0), (0.3, 0, 0), (0.3, 0.25, 0), (0.1, 0.25, 0), (0.1, 0.25, 0.2)]
    sc.draw_route(length=2, coil_radius=0.075, pitch=0.03, spacing=0.008, ax=left)
    sc.draw_route(
        points=[dict(zip("xyz", each, strict=True)) for each in corners], bend_radius=0.06, spacing=0.015, ax=right
    )
    return figure


def coil() -> Figure:
    orientation = ["0 deg", "45 deg", "90 deg"]
    return sc.plot(
        sc.coiled_pair(length=10, coil_diameter=0.15, pitch="6mm:60mm:41:log", orientation=orientation, **CORD)
    )


def coax() -> Figure:
    figure, (left, right) = two_panels()
    sc.plot(sc.coax(frequency="100Hz:1GHz:71:log", conductivity=["copper", "aluminium"], **TUBE), ax=left)
    density = sc.coax_current_density(radius="0mm:1.7mm:341", frequency=["10 kHz", "100 kHz", "1 MHz"], **TUBE)
    sc.plot(density, ax=right, yscale="linear")
    return figure


def transient() -> Figure:
    return sc.plot(
        sc.coax_transient(time="10ns:1ms:61:log", radius="0mm:0.45mm:19", **TUBE), "current_density", zscale="linear"
    )


def rg() -> Figure:
    figure, (left, right) = two_panels()
    ds = sc.coax(frequency="30MHz:3GHz:41:log", **sc.read_designs("rg", sc.coax))
    sc.plot(ds.sel(design="RG-58"), kind="cross_section", ax=left, title="RG-58")
    sc.plot(sc.to_units(ds, attenuation="dB/100m"), "attenuation", ax=right)
    return figure


def multiwire() -> Figure:
    wires = sc.ring(4, "1.27 mm", "0.45 mm")
    ds = sc.multiwire(frequency="100Hz:1GHz:71:log", wires=wires, shield_radius="2.17 mm", shield_thickness="0.2 mm")
    return sc.plot(ds.sel(row=1, col=[1, 2, 3]), "inductance")


def cables() -> Figure:
    figure, (left, right) = two_panels()
    core = {"diameter": "24 AWG", "insulation_thickness": "0.45 mm", "insulation_eps_r": "PE"}
    pair = sc.row(2, phase=["plus", "minus"], **core)
    drain = {"x": 0, "y": "1.15 mm", "diameter": "0.5 mm", "phase": "ground"}
    shield = {"shield_radius": sc.enclosing_radius(pair), "shield_thickness": "25 um"}
    ds = sc.sweep(
        "multiwire", {"frequency": "100kHz:1GHz:41:log", "wires": [*pair, drain], **shield}, "differential_impedance"
    )
    sc.plot(ds, kind="cross_section", ax=left)
    left.set(adjustable="box", xlim=(-1.6, 3.0), ylim=(-1.6, 1.6))  # room for the legend
    sc.plot(ds, ax=right)
    return figure


def wiring() -> Figure:
    core = {"diameter": "24 AWG", "insulation_thickness": "0.3 mm", "insulation_eps_r": "PE"}
    quad = sc.ring(4, phase=["a1", "a2", "b1", "b2"], **core)
    drain = {"x": "1.05 mm", "y": "1.05 mm", "diameter": "0.3 mm", "phase": "ground"}
    spare = {"x": "-1 mm", "y": "-1 mm", "diameter": "0.3 mm", "connection": "floating"}
    shield = {"shield_radius": "1.64 mm", "shield_thickness": "25 um"}
    return sc.cross_section(wires=[*quad, drain, spare], pairs=[("a1", "b1"), ("a2", "b2")], **shield)


def busbars() -> Figure:
    figure, (left, right) = two_panels()
    sc.plot(sc.busbar_pair(width=0.01, height=[0.05, 0.1], spacing="1cm:20cm:39", length=3), "loop_inductance", ax=left)
    bars = [
        {"x": x, "y": 0, "width": 0.01, "height": 0.1, "phase": phase}
        for x, phase in ((0, "L"), (0.02, "L"), (0.06, "N"))
    ]
    bars[0]["current"] = "2 kA"
    sc.plot(sc.busbar_current_density(x="-1cm:7cm:161", y="-6cm:6cm:241", frequency=50, bars=bars), ax=right)
    return figure


def save_small(image: Image.Image, path: Path) -> None:
    """With a palette that keeps rare colours too, such as those of a legend."""
    image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def gallery() -> None:
    """The first figure of each entry of the gallery that shows a result, with few colours so that it is small."""
    (IMAGES / "gallery").mkdir(exist_ok=True)
    for study, *_ in gallery_entries():
        results = [name for name, each in study.figures.items() if each.get("kind") != "cross_section"]
        for name in (results or list(study.figures))[:1]:
            with tempfile.TemporaryDirectory() as folder:
                run_study(replace(study, figures={name: study.figures[name]}), Path(folder), progress=False)
                with Image.open(Path(folder) / study.figure_file(name)) as image:
                    image.thumbnail((1000, 440))
                    save_small(image, IMAGES / "gallery" / f"{study.name}.png")


def tutorial() -> Figure:
    grid = {"frequency": "1MHz:1GHz:31:log", "inner_diameter": "0.4mm:2mm:33", "shield_diameter": "3.15 mm"}
    return sc.plot(sc.coax(**grid, shield_thickness="0.2 mm", eps_r="PE"), "attenuation")


def examples_of(page_name: str) -> None:
    """The pictures that such a page shows are those that its own examples save."""
    page = (IMAGES.parent / f"{page_name}.md").read_text(encoding="utf-8")
    (IMAGES / page_name).mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), matplotlib.rc_context({"savefig.dpi": 100}):
        exec("\n".join(re.findall(r"^```python\n(.*?)^```", page, re.MULTILINE | re.DOTALL)), {})
        for name in re.findall(rf"images/{page_name}/([\w.]+)", page):
            with Image.open(name) as image:
                save_small(image, IMAGES / page_name / name)


if __name__ == "__main__":
    for picture in (
        tutorial,
        surface,
        wire_bend,
        routes,
        coil,
        coax,
        transient,
        rg,
        multiwire,
        cables,
        wiring,
        busbars,
    ):
        picture().savefig(IMAGES / f"{picture.__name__.replace('_', '-')}.png", dpi=90)
    examples_of("plotting")
    examples_of("parametric-study")
    gallery()
