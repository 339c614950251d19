"""The page in a browser, used as a person would. Its numbers are those of the command line."""

import json
import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import koinon

LATTICE = """game = "public-goods"
parameters.r = 4.5
network = "lattice:40x30"
mutation_rate = 0
"""
SNOWDRIFT = "game = 'snowdrift'\nprocess = 'replicator-ode'\nmutation_rate = 0.01\n"
BLUE = 0x0072B2


def final_state(**keys):
    return koinon.Model(**keys).run(generations=1e6).final[0].tolist()


def point_in(element, across, down):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def drag(tab, element, start, end):
    tab.page.mouse.move(*point_in(element, *start))
    tab.page.mouse.down()
    tab.page.mouse.move(*point_in(element, *end), steps=8)
    tab.page.mouse.up()
    tab.settle()


def colours(canvas):
    png = b64decode(canvas.evaluate("own => own.toDataURL()").partition(",")[2])
    red, green, blue = np.array(Image.open(BytesIO(png)).convert("RGB"), int).reshape(-1, 3).T
    return red << 16 | green << 8 | blue


def drop(tab, files):
    transfer = tab.page.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const [name, bytes] of files) transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [[name, list(content)] for name, content in files.items()],
    )
    tab.page.dispatch_event(".app", "drop", {"dataTransfer": transfer})


def test_it_opens_on_the_published_case_and_a_slider_redraws_it(tab):
    canvas = tab.page.locator(".upper canvas")
    assert tab.readings()[:8] == [1e6, *final_state()]
    before = colours(canvas)
    assert (before == BLUE).sum() > 100

    drag(tab, tab.page.get_by_role("slider", name="P", exact=True), (0.33, 0.5), (0.6, 0.5))
    assert (
        0.55 < tab.number("P") < 0.65 and "# the payoff if all defect" in tab.editor.input_value()
    )
    assert tab.readings()[1:8] == final_state(parameters={"P": tab.number("P")})
    assert (colours(canvas) != before).sum() > 1000
    expect(tab.studies.get_by_label("Summary")).to_contain_text(f"P = {tab.number('P')},")


def test_the_keyboard_moves_mu_and_n_and_the_export_has_the_numbers_of_its_calls(
    tab, shell, result_of
):
    for name in ["μ mutation rate", "N population", "N population"]:
        tab.page.get_by_role("slider", name=name).press("ArrowLeft")
        tab.settle()
    assert 5e-5 < tab.number("mutation_rate") < 1e-4 and 5e7 < tab.number("population") < 1e8
    command, python = tab.export("the time series")
    printed = shell(f"{command} --json --out data.csv")
    assert json.loads(printed)["model"]["process"] == "diffusion"
    assert json.loads(printed)["replicates"][0]["final"] == tab.readings()[1:8]
    assert tab.save("JSON") == printed and tab.save("CSV") == Path("data.csv").read_bytes()
    assert tab.save("SVG") == Path("figure.svg").read_bytes()
    assert tab.save("PDF").startswith(b"%PDF")
    assert result_of(python).final[0].tolist() == tab.readings()[1:8]


def test_a_zoom_has_full_detail_and_the_pointer_reads_true_values(tab):
    plot = tab.page.locator(".upper .u-over")
    drag(tab, plot, (0.02, 0.5), (0.04, 0.5))
    tab.page.mouse.move(*point_in(plot, 0.5, 0.5))
    generation, *values = tab.readings()
    assert abs(generation - 30_000) < 2000 and generation % 512 != 0
    assert values[:7] == koinon.Model().run(generations=generation).final[0].tolist()
    tab.press("Reset zoom")
    assert tab.settle().readings()[0] == 1e6


def test_a_click_in_the_simplex_starts_a_trajectory(tab):
    tab.page.get_by_label("Gallery").select_option(index=2)
    simplex = tab.settle().page.get_by_role("application", name="Phase portrait")
    expect(simplex.locator("circle")).to_have_count(4)
    corners = np.array(
        simplex.locator("polygon").first.evaluate(
            """own => [...own.points].map(at => at.matrixTransform(own.getScreenCTM())).map(at => [at.x, at.y])"""
        )
    )
    tab.page.mouse.click(*(np.array([0.2, 0.3, 0.5]) @ corners))
    Path("m.toml").write_text(tab.settle().editor.input_value())
    model = koinon.Model("m.toml")
    assert model.initial == pytest.approx([0.2, 0.3, 0.5], abs=0.006)
    assert tab.readings()[1:4] == model.run().final[0].tolist()

    simplex.press("ArrowUp")
    simplex.press("Enter")
    assert tab.settle().editor.input_value() != Path("m.toml").read_text()
    tab.export("the phase portrait")
    assert b">non-hyperbolic<" in tab.save("SVG")


def test_a_lattice_plays_pauses_steps_and_takes_paint(tab, shell):
    canvas, generation = tab.page.locator(".picture canvas"), tab.page.locator(".brush data")
    tab.type(LATTICE)
    expect(generation).to_have_text(re.compile(r"\d\d"))
    tab.press("Pause")
    tab.settle().press("Restart")
    expect(generation).to_have_text("0")
    tab.press("Step")
    expect(generation).to_have_text("1")

    before = colours(canvas).reshape(30, 40)
    drag(tab, canvas, (0.26, 0.51), (0.74, 0.51))
    expect(generation).to_have_text("0")
    after = colours(canvas).reshape(30, 40)
    assert (after[14:17, 10:30] == BLUE).all() and (before[14:17, 10:30] != BLUE).any()
    assert (after[:13] == before[:13]).all() and (after[18:] == before[18:]).all()

    for _ in range(3):
        tab.press("Step")
    expect(generation).to_have_text("3")
    [snapshot] = json.loads(shell(f"{tab.export('the network')[0]} --json"))["snapshots"]
    shown = colours(canvas)
    assert snapshot["generation"] == 3 and snapshot["nodes"] == "".join(
        "10"[int(own == BLUE)] for own in shown
    )
    tab.page.reload()
    expect(generation).to_have_text("3")
    assert (colours(canvas) == shown).all()


def test_an_error_is_shown_at_its_line_until_it_is_mended(tab):
    text = tab.editor.input_value()
    for wrong in ["mutation_rate = 7", "mutation_rate = = 1e-4", "mutaton_rate = 1e-4"]:
        tab.type(text.replace("mutation_rate = 1e-4", wrong))
        expect(tab.page.locator("#fault")).to_contain_text(f"line 3: {wrong}".removesuffix("1e-4"))
        expect(tab.page.locator(".faulty")).to_have_attribute("data-line", "3")
    tab.type(text.replace("1e-4", "1e-3"))
    expect(tab.page.get_by_role("alert")).to_have_count(0)
    assert tab.readings()[1:8] == final_state(mutation_rate=1e-3)


def test_controls_show_only_what_the_model_took_and_the_editor_undoes_them(tab):
    text, box = tab.editor.input_value(), tab.page.get_by_label("Value of P")
    for before, typed, shown in [("oops\n" + text, "0.5", "0.33"), (text, "1/3", "1/3")]:
        tab.type(before)
        box.fill(typed)
        box.press("Enter")
        tab.settle()
        expect(box).to_have_value(shown)
    tab.editor.press("Control+z")
    expect(tab.editor).to_have_value(text)
    expect(box).to_have_value("0.33")

    tab.page.get_by_label("network", exact=True).fill("lattice:100")
    tab.page.keyboard.press("Enter")
    expect(tab.page.locator(".lattice")).to_be_visible()
    tab.page.get_by_label("Gallery").select_option(index=1)
    expect(tab.editor).to_have_value(text)


def test_a_study_never_stands_unmarked_beside_another_model(tab):
    tab.type(SNOWDRIFT).study("sweep")
    tab.option("vary", "b=1:2:999999")
    expect(tab.studies.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"[1-9]"))
    # It was the axis of the figure that is still there, but is no axis of the sweep at work.
    tab.page.get_by_role("slider", name="c", exact=True).press("ArrowRight")
    expect(tab.studies).to_contain_text("The model has changed")


def test_a_long_study_shows_progress_and_can_be_cancelled(tab):
    tab.study("run")
    tab.option("generations", "1e12")
    expect(tab.studies.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"[1-9]"))
    tab.press("Cancel", tab.studies)
    expect(tab.studies).to_contain_text("It was cancelled, so this result is partial")
    tab.export("the study")
    saved = json.loads(tab.save("JSON"))
    assert saved["partial"] and 0 < saved["generations_done"] < 1e12


def test_a_click_in_a_diagram_or_a_sweep_sets_the_model(tab):
    tab.type(SNOWDRIFT).study("branches")
    tab.page.mouse.click(*point_in(tab.page.locator(".picker").first, 0.25, 0.5))
    assert tab.settle().number("c") == pytest.approx(0.05 + 0.25 * 0.9, abs=0.003)

    tab.study("sweep")
    tab.option("vary", "c=0.1:0.5:5; mutation-rate=1e-4,1e-3,0.1")
    picker = tab.page.get_by_role("application", name="Choose c and μ").first
    tab.page.mouse.click(*point_in(picker, 0.7, 0.1))
    assert (tab.settle().number("c"), tab.number("mutation_rate")) == (0.4, 0.1)
    for key in ["ArrowLeft", "ArrowDown", "Enter"]:
        picker.press(key)
    assert (tab.settle().number("c"), tab.number("mutation_rate")) == (0.3, 1e-3)


def test_the_address_holds_the_model_for_reload_and_the_back_button(tab, visit):
    for name, text in [("P", "0.5"), ("T", "1.25")]:
        tab.page.get_by_label(f"Value of {name}").fill(text)
        tab.page.keyboard.press("Enter")
        expect(tab.page).to_have_url(re.compile(rf"{name}\+%3D\+{text}"))
    shown = tab.settle().readings()
    assert visit(tab.page.url).readings() == shown
    tab.page.reload()
    assert tab.settle().readings() == shown
    for value in ["0.5", "0.33"]:
        tab.page.go_back()
        expect(tab.page.get_by_label("Value of P")).to_have_value(value)
        assert tab.settle().number("T") == 1.6

    tab.type(SNOWDRIFT + "#" + "long " * 50_000)
    expect(tab.page).to_have_url(re.compile("#large-model$"))
    tab.page.reload()
    expect(tab.live).to_contain_text("snowdrift")


def test_dropped_tables_networks_and_models_are_read(tab, shell, root):
    drop(tab, {"game.csv": "\ufeff;Hawk;Dove\r\nHawk;0,5;4\r\nDove;1;3\r\n".encode("utf-16-le")})
    tab.press("A payoff table")
    expect(tab.page.locator(".series .legend")).to_contain_text("Hawk")
    assert tab.settle().readings()[1] == pytest.approx(2 / 3, abs=1e-3)

    drop(tab, {"friends.txt": b"Ann Bo\nBo Cy\nCy Ann\nCy Di\n"})
    tab.press("A network")
    expect(tab.live).to_contain_text("network of 4 nodes")
    tab.press("Pause")
    tab.page.reload()
    printed = json.loads(shell(f"{tab.settle().export('the network')[0]} --json"))
    assert printed["model"]["network"]["nodes"] == ["Ann", "Bo", "Cy", "Di"]
    tab.press("Close")

    [model, table] = [
        {name: (root / "examples" / name).read_bytes()} for name in ["synergy.toml", "synergy.csv"]
    ]
    drop(tab, model)
    expect(tab.page.locator("#fault")).to_contain_text("Drop a file of that name")
    drop(tab, table)
    expect(tab.live).to_contain_text("own scores")


def test_users_text_stays_text(tab):
    name = "<img src=x onerror=alert(1)>"
    tab.type(f"payoffs = {{ strategies = ['{name}', '</svg><b>'], table = [[1, 3], [2, 1]] }}")
    tab.study("fitness")
    expect(tab.page.locator(".series .legend")).to_contain_text(name)
    expect(tab.studies.get_by_label("Summary")).to_contain_text("</svg><b>")
    tab.press("Dark")
    assert (
        tab.studies.get_by_role("img").evaluate("own => own.decode().then(() => own.naturalWidth)")
        > 0
    )
    tab.type(f"game = '{name}'")
    expect(tab.page.locator("#fault")).to_contain_text(name)
    expect(tab.page.locator("b, img[src=x]")).to_have_count(0)


def test_a_narrow_dark_window_fits_and_every_control_has_a_name(server, visit):
    tab = visit(server.address, viewport={"width": 360, "height": 700}, color_scheme="dark")
    for text in [SNOWDRIFT, LATTICE]:
        tab.type(text).study("fitness" if text == SNOWDRIFT else "critical")
        assert tab.page.evaluate("document.documentElement.scrollWidth") == 360
        roles = "button|slider|textbox|combobox|checkbox|application|img"
        tree = tab.page.locator("body").aria_snapshot()
        assert "slider" in tree and not re.findall(rf"- (?:{roles})(?::.*)?$", tree, re.MULTILINE)
    expect(tab.page.locator("body")).to_have_css("background-color", "rgb(18, 21, 25)")


def test_a_closed_tab_ends_its_work_and_the_page_says_when_the_server_has_gone(server, visit):
    first, second = visit(server.address), visit(server.address)
    first.study("run")
    first.option("generations", "1e12")
    server.wait_for_workers(4)
    first.page.close()
    server.wait_for_workers(2)
    server.stop()
    expect(second.page.get_by_role("alert")).to_contain_text("The server has gone")


def test_python_opens_its_model_in_the_page(visit):
    model = koinon.Model(game="stag-hunt", parameters={"F": 15}, process="replicator-ode")
    with model.explore(open_browser=False, block=False) as explorer:
        assert visit(explorer.address).readings()[1:3] == model.run().final[0].tolist()
