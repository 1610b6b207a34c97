"""The interactive page and the report, driven in headless Chromium."""

import contextlib
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy.interpolate import RegularGridInterpolator

import sweepcore as sc
from sweepcore.plotting import explorer
from sweepcore.plotting import page as pages
from sweepcore.plotting.options import Options
from tests.examples import PAIR, SWEEPS
from tests.plotting.reading import DECIBELS, coax, methods, pair

HOSTILE = "</script><b>%{x}"
CHART = "document.querySelector('.chart')"

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        pytest.skip("there is no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def visit(browser):
    """Opens a file, and fails on any error in the console and on any request for what is not a local picture."""

    @contextlib.contextmanager
    def opened(path, width=1100):
        page, faults, address = (
            browser.new_page(viewport={"width": width, "height": 800}),
            [],
            Path(path).resolve().as_uri(),
        )
        page.set_default_timeout(120_000)  # a state that never comes fails; a slow machine does not
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda problem: faults.append(str(problem)))

        def guard(route):
            url = route.request.url
            if url == address or (url.startswith("file:") and url.endswith(".png")):
                route.continue_()
            else:
                faults.append(url)
                route.abort()

        page.route("**/*", guard)
        page.goto(address)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.close()
        assert not faults

    return opened


def drawn(page):
    """Waits until the page has finished its latest drawing."""
    page.locator(".explorer[aria-busy=false]").wait_for()


def change(page, control, value):
    element = page.locator(f"[name={control}]")
    (element.fill if element.get_attribute("type") == "range" else element.select_option)(value)
    drawn(page)


def hovered(page, index):
    """The text that appears with the pointer on a point of the first line."""
    drawn(page)
    box = page.locator(".scatterlayer .trace").first.locator(".point").nth(index).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.locator(".hovertext").text_content()


def test_a_slider_moves_the_surface_and_a_hover_tells_the_value(visit, tmp_path):
    ds = sc.bent_pair(**PAIR)
    sc.explore(ds, tmp_path / "a.html", kind="surface", x="angle", y="length")
    with visit(tmp_path / "a.html") as page:
        drawn(page)
        for index in (0, 1):
            change(page, "spacing", str(index))
            np.testing.assert_allclose(page.evaluate(f"{CHART}.data[0].z"), 1e12 * ds.delta_inductance[..., index].T)
        assert page.locator("output").text_content() == "20 mm"
        change(page, "kind", "contour")
        assert page.evaluate(f"{CHART}.data[0].type") == "contour"
        change(page, "kind", "line")
        assert hovered(page, 3).endswith(f"{1e12 * ds.delta_inductance[3, 0, 1].item():.7g} pH")


def test_every_output_draws_on_a_phone(visit, tmp_path):
    for name in ("bent_pair", "coax", "multiwire", "busbar_current_density"):
        ds = sc.sweep(name, SWEEPS[name])
        sc.explore(ds, tmp_path / "a.html", kind="contour")
        with visit(tmp_path / "a.html", width=390) as page:
            for variable in list(ds.data_vars)[1:]:
                change(page, "variable", variable)
                assert page.evaluate(f"{CHART}.data?.length || {CHART}.textContent")


def test_a_name_stays_text(visit, tmp_path):
    length = xr.DataArray([1, 2], coords={"design": [HOSTILE, "b"]})
    sc.explore(sc.bent_pair(angle=[1, 2, 3], length=length, spacing=0.01), tmp_path / "a.html", title=HOSTILE)
    with visit(tmp_path / "a.html") as page:
        drawn(page)
        assert page.locator(".legendtext").first.text_content() == page.locator("h1").text_content() == HOSTILE
        assert HOSTILE in hovered(page, 2)
        assert page.locator("b").count() == 0


def test_a_large_grid_is_thinned_with_a_notice(visit, tmp_path):
    page = sc.explore(
        sc.bent_pair(angle="0:6:200", length="1:2:200", spacing="1mm:2mm:50"), kind="line", standalone=True
    )
    assert len(page.html) < 6e6 + 11 * explorer.MOST_VALUES
    Path(tmp_path / "a.html").write_text(page._repr_html_(), encoding="utf-8")
    with visit(tmp_path / "a.html") as notebook:
        drawn(notebook.frame_locator("iframe"))
        assert "of 200 values of angle" in notebook.frame_locator("iframe").locator(".notice").text_content()


@pytest.mark.parametrize("width", [390, 1300])
def test_the_report_leads_with_verdicts_and_its_surface_turns(width, visit, cli):
    status, printed, errors = cli("reproduce", "chen_fig10", "chen_printed", "piatek_table1")
    assert (status, "warning" in errors) == (0, False)
    assert "0 of 2 published values agree, 2 are errata" in printed
    with visit("results/index.html", width) as page:
        assert page.locator(".verdict strong").first.text_content().startswith("Chen")
        assert page.locator("#piatek_table1 .warning").count()
        page.locator(".explorer").scroll_into_view_if_needed()
        drawn(page)
        depths = [np.min(heights) for heights in page.evaluate(f"{CHART}.data.map(surface => surface.z)")]
        assert (len(depths), depths) == (6, sorted(depths, reverse=True))
        eye = f"JSON.stringify({CHART}._fullLayout.scene._scene.getCamera().eye)"
        page.locator(".chart").hover()  # which waits until it is in view and stands still
        start, box = page.evaluate(eye), page.locator(".chart").bounding_box()
        page.mouse.move(box["x"] + 100, box["y"] + 150)
        page.mouse.down()
        page.mouse.move(box["x"] + 250, box["y"] + 150, steps=4)
        page.mouse.up()
        page.wait_for_function(f"start => {eye} !== start", arg=start)
        assert page.evaluate(eye) != start


def traces(page):
    drawn(page)
    return page.evaluate(f"{CHART}.data")


def test_a_limit_is_marked_in_every_view(visit, tmp_path):
    sc.explore(coax(), tmp_path / "a.html", limit=["20 dB/100m", "9 dB/m"], labels={"inner_radius": "$R_i$"})
    loss = DECIBELS * coax().attenuation.transpose("frequency", "inner_radius")
    between = RegularGridInterpolator((np.log(loss.frequency / 1e6), loss.inner_radius * 1e6), np.log(loss.values))
    with visit(tmp_path / "a.html") as page:
        assert traces(page)[1]["z"][:2] == pytest.approx([20, 20])
        assert "do not cross 9 dB/m" in page.locator(".notice").text_content()
        assert page.evaluate(f"{CHART}.layout.scene.yaxis.title.text") == "R<sub>i</sub> (µm)"
        assert page.evaluate(f"{CHART}.layout.scene.xaxis.dtick") == 1  # whole decades of the frequency
        change(page, "kind", "contour")
        contour = traces(page)[-1]
        points = np.array([(np.log(x), y) for x, y in zip(contour["x"], contour["y"], strict=True) if x])
        np.testing.assert_allclose(np.exp(between(np.clip(points, [0, 250.0001], [7, 749.9999]))), 20, rtol=1e-5)
        assert page.locator(".annotation-text").text_content() == "20 dB/100m"
        change(page, "kind", "line")
        assert traces(page)[-2]["y"] == pytest.approx([20, 20])


def test_a_deviation_opens_beside_its_reference_with_centred_colours(visit, tmp_path):
    sc.explore(methods(), tmp_path / "a.html", "inductance", kind="contour", relative_to={"method": "exact"})
    exact, handbook = methods().inductance.transpose("method", "inner_radius", "frequency").values
    with visit(tmp_path / "a.html") as page:
        (trace,) = traces(page)
        np.testing.assert_allclose(trace["z"], 100 * (handbook / exact - 1))
        assert (trace["zmin"], trace["colorbar"]["title"]["text"][-3:]) == (-trace["zmax"], "(%)")


def test_later_pages_of_a_notebook_borrow_plotly(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "_NOTEBOOK", pages._Notebook())
    first = sc.explore(pair(), kind="line")._repr_html_()
    second = sc.explore(pair(), kind="surface", hue="spacing")._repr_html_()
    assert len(second) < 100_000 < len(first)
    (tmp_path / "a.html").write_text(second + first, encoding="utf-8")  # whichever the browser loads first
    with visit(tmp_path / "a.html") as notebook:
        frame = notebook.frames[1]
        layers = traces(frame)
        assert [layer["name"] for layer in layers] == ["10 mm", "20 mm", "40 mm"]
        expected = 1e9 * pair().delta_inductance.transpose("spacing", "length", "angle")
        np.testing.assert_allclose([layer["z"] for layer in layers], expected)
    (tmp_path / "a.html").write_text(second, encoding="utf-8")
    with visit(tmp_path / "a.html") as notebook:
        assert "standalone=True" in notebook.frames[1].locator(".notice").text_content()


def test_a_surface_far_out_of_sight_is_let_go_and_comes_back(visit, tmp_path):
    view = explorer.explorer(pair(), Options(kind="surface"))
    pages.Page(pages.document("", f'{view}<p style="height: 3000px"></p>', "", True)).save(tmp_path / "a.html")
    with visit(tmp_path / "a.html") as page:
        change(page, "spacing", "2")
        page.evaluate("scrollTo(0, 2500)")
        page.locator("canvas").first.wait_for(state="detached")
        page.evaluate("scrollTo(0, 0)")
        page.locator("canvas").first.wait_for()
        assert np.min(traces(page)[0]["z"]) == pytest.approx(1e9 * pair().delta_inductance.min())


def test_the_command_writes_a_page(cli):
    assert cli("sweep", "bent_pair", "angle=1,2", "length=1", "spacing=1cm", "-o", "a.nc", "--plot", "a.html")[0] == 0
    assert cli("plot", "a.nc", "-o", "b.html")[0] == 0
    assert Path("a.html").read_bytes() == Path("b.html").read_bytes()
    assert "--hue does not apply" in cli("plot", "a.nc", "-o", "b.html", "--hue", "angle")[2]
