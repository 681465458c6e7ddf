"""explorer.html in headless Chromium, against `prism scenario` on the file that it exports."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from prism import Fit, Scenario, load_model, open_store, sample_data
from prism.errors import ScenarioError
from prism.reports.blocks import Document, Notice
from prism.reports.formats.explorer import write_explorer
from prism.scenarios.explorer import Levers, ShockResponses, levers
from tests.commands import prism
from tests.conftest import ROOT
from tests.driven import outlook
from tests.reports.simulated import AHEAD, simulated_content
from tests.reports.test_projections import content
from tests.reports.test_text_stays_text import MARKUP

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs Chromium: apt-get install chromium")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--disable-gpu"])


@pytest.fixture
def visit(browser):
    """Opens a page. Whatever a test then does must bring no message and no request."""
    contexts, complaints = [], []

    def visit(folder, device=DESKTOP):
        contexts.append(browser.new_context(**device, offline=True))
        page, address = contexts[-1].new_page(), (folder / "explorer.html").as_uri()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url == address or complaints.append(request.url))
        page.goto(address)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert complaints == []


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The example model, run on the sample. Its home is beside its briefing."""
    folder = tmp_path_factory.mktemp("explorer")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRISM_HOME", str(folder / "home"))
        with open_store() as store:
            store.run(model=ROOT / "docs/examples/small.mod", quick=True, workers=1, out=folder / "out")
    return folder / "out"


def shown(page, table="quarterly"):
    rows = page.locator(f"#{table} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('td span')].map(cell => cell.textContent))"
    )
    return np.array([[float(text.replace("−", "-")) for text in row] for row in rows])


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*implausible")
def test_a_drag_and_a_slider_give_the_numbers_of_the_exported_scenario(visit, run, tmp_path, monkeypatch):
    page = visit(run)
    untouched = shown(page)
    x, y = centre(page.locator(".dot").nth(3))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 35, steps=2)
    page.mouse.up()
    dragged = shown(page)
    page.get_by_label("Costs").fill("2")
    page.locator("#duration").select_option("2")
    with page.expect_download() as download:
        page.get_by_text("Export scenario").click()
    download.value.save_as(tmp_path / "scenario.toml")

    monkeypatch.setenv("PRISM_HOME", str(run.parent / "home"))
    table = pd.read_csv(io.StringIO(prism("scenario", "scenario.toml", "--csv").out))
    baseline, scenario = (table[name].to_numpy().reshape(3, 16).T for name in ("baseline", "scenario"))
    assert untouched == pytest.approx(baseline, abs=0.02)
    assert shown(page) == pytest.approx(scenario, abs=0.02)
    assert scenario[3, 2] == pytest.approx(dragged[3, 2], abs=0.02)  # the slider left the dot where it was
    assert scenario[3, 2] < baseline[3, 2] - 0.5 and scenario[0, 1] > dragged[0, 1] + 0.5
    with open_store() as store:
        years = store.fit().scenario("scenario.toml").forecast.annual["mean"]
    assert shown(page, "annual").ravel() == pytest.approx(years, abs=0.02)
    assert (run / "explorer.html").stat().st_size < 2_000_000


@pytest.mark.slow
def test_the_sliders_are_the_drivers_in_their_own_units(visit, tmp_path):
    write_explorer(content(), content().levers, Document("A title", "", (), (), (), ""), tmp_path)
    page, fit = visit(tmp_path), Fit(outlook(), content().data, content().posterior, 20)
    assert page.locator("#sliders label").count() == 8
    page.get_by_label("Oil price").fill("50")
    page.get_by_label("Share prices").fill("-20")
    page.get_by_label("Credit spread").fill("1")
    oil = 1.5 * fit.forecast().table()["oil_price"].iloc[0]
    assert f"+50% → {oil:.0f}" in page.locator("#sliders").text_content()
    assert page.locator("#warnings").text_content() == ""
    asked = Scenario(lower_bound=False)
    for name, value in (("oil_price", "+50%"), ("share_prices", "-20%"), ("credit_spread", "+1")):
        asked = asked.hold(name, f"baseline{value}", "+1:+8")
    still, result = fit.scenarios([Scenario(lower_bound=False), asked])
    moved = (result.forecast.table() - still.forecast.table()).iloc[:, :4].to_numpy()
    assert shown(page) - fit.forecast().table().iloc[:, :4].to_numpy() == pytest.approx(moved, abs=0.03)
    (tmp_path / "scenario.toml").write_text(page.locator("#file").text_content())
    exported = fit.scenario(tmp_path / "scenario.toml").forecast.table()
    assert shown(page) == pytest.approx(exported.iloc[:, :4].to_numpy(), abs=0.02)
    assert exported["oil_price"].iloc[0] == pytest.approx(oil)


@pytest.mark.slow
def test_the_keyboard_the_pointer_and_the_bound(visit, run):
    page = visit(run)
    before = shown(page)
    page.locator(".dot").first.focus()
    for key in ("ArrowRight", "ArrowUp", "ArrowUp"):
        page.keyboard.press(key)
    assert shown(page)[:2, 2] - before[:2, 2] == pytest.approx([0.25, 0.5], abs=0.011)
    assert page.locator("#warnings").text_content() == ""
    for _ in range(6):
        page.keyboard.press("PageDown")
    crossing = pd.Period("2022Q4") + np.flatnonzero(shown(page)[:, 2] < 0)[0]
    assert f"Federal funds rate crosses it in {crossing}" in page.locator("#warnings").text_content()
    page.keyboard.press("Delete")
    assert (shown(page) == before).all() and page.locator("#warnings").text_content() == ""
    page.locator(".dot").nth(5).hover()
    page.get_by_text(f"2024Q1: scenario {before[5, 1]:.2f}").first.wait_for()


@pytest.mark.slow
def test_a_finger_drags_the_rate_on_a_phone(visit, run):
    page = visit(run, PHONE)
    before, dot = shown(page), page.locator(".dot").nth(2)
    dot.hover()
    (x, y), session = centre(dot), page.context.new_cdp_session(page)
    for kind, points in (("Start", [y]), ("Move", [y - 20]), ("Move", [y - 25]), ("End", [])):
        touches = [{"x": x, "y": each} for each in points]
        session.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
    assert shown(page)[2, 2] > before[2, 2] + 0.3
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_text_stays_text_and_a_model_needs_no_policy_rate(visit, tmp_path):
    content, text = simulated_content(1, 1, 1), f"</script><!-- {MARKUP}"
    variable = replace(content.data.reported[0], label=text, transform="log_level")
    content = replace(content, run_id=f"x\n{text}", data=replace(content.data, reported=(variable,)))
    shocks = (ShockResponses("e", f"y\n{text}", {variable.name: np.full(16, 100 * np.log(2))}),)
    heading = Document(text, "", (), (Notice(text, text),), (), text)
    write_explorer(content, Levers(AHEAD[0], shocks), heading, tmp_path)
    page = visit(tmp_path)
    page.locator("#shock-e").fill("1")
    assert shown(page) == pytest.approx(2 * content.forecast.table().to_numpy(), abs=0.006)
    for place in (".subtitle", "details.notice", "#charts", "#sliders", "#annual", "footer"):
        assert text in page.locator(place).text_content()
    assert page.locator("script").count() == 2 and page.locator(".dot").count() == 0
    (tmp_path / "file.toml").write_text(page.locator("#file").text_content(), encoding="utf-8")
    assert [shock.sizes for shock in Scenario.read("file.toml")[0].shocks] == [(1.0,)]


def test_a_linear_scenario_is_the_ordinary_one_where_there_is_no_bound():
    model = load_model(ROOT / "docs/examples/small.mod")
    data = sample_data(model)
    unbounded = replace(data, reported=tuple(replace(each, floor=None) for each in data.reported))
    stated = Scenario().shock("e_d", -2, "+1:+2").shock("e_r", 1, "+3", announced=True)
    linear, ordinary = Fit(model, unbounded, draws=20).scenarios([replace(stated, linear=True), stated])
    pd.testing.assert_frame_equal(linear.table(bands=True), ordinary.table(bands=True), atol=1e-9)

    fit = Fit(model, data, draws=20)
    with pytest.warns(UserWarning) as caught:
        fit.scenario(Scenario(linear=True).shock("e_d", -20))
    assert any("below its lower bound" in str(each.message) for each in caught)
    found = levers(fit.baseline)
    assert (found.rate, found.policy_shock) == ("fed_funds_rate", "e_r")
    with pytest.raises(ScenarioError, match="only shocks"):
        Scenario(linear=True).hold("fed_funds_rate", 3)
