"""The reports, in headless Chromium."""

import base64
import json
import math
import re
from xml.etree import ElementTree

import pytest

# Two lanes 200 m long. The robot takes the middle of either.
LANES = {
    "network": {
        "nodes": {"a": [0, 0], "b": [200, 0], "c": [0, 100], "d": [200, 100]},
        "edges": [["a", "b"], ["c", "d"]],
    },
    "starts": ["a", "c"],
    "goals": ["b", "d"],
    "defenders": 1,
    "placement": [[100, 0], [100, 100]],
    "sensor": {"model": "disk", "rate_hz": 0.05, "range_m": 10},
    "intruder": {"speed_mps": 1},
}


@pytest.fixture
def lanes(cordon, visit, tmp_path):
    (tmp_path / "lanes.json").write_text(json.dumps(LANES))
    cordon("solve", "lanes.json", "--out", "plan.json", "--report", "report.html")
    return visit("report.html")


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def box(page, selector, index=0):
    """Left, top, width and height on the screen, without the stroke."""
    settle(page)
    found = page.locator(selector).nth(index).evaluate("item => item.getBoundingClientRect().toJSON()")
    return found["x"], found["y"], found["width"], found["height"]


def middle(page, selector, index=0):
    x, y, width, height = box(page, selector, index)
    return x + width / 2, y + height / 2


def picked(page, field, at):
    page.mouse.click(*at)
    return [float(number) for number in re.findall(r"-?[\d.]+", page.input_value(f"#picked-{field}"))]


def shown(page, selector):
    return [item.is_visible() for item in page.locator(selector).all()]


def metres_per_pixel(page):
    """By the scale bar."""
    width = box(page, "#scale-bar path")[2]
    number, unit = page.locator("#scale-bar text").last.text_content().split()
    return float(number) * {"m": 1, "km": 1000}[unit] / width


def test_the_top_says_what_is_proven(lanes):
    assert lanes.inner_text("h1") == "1 robot detects at least 31.60% of intruders, whichever road route they take"
    names = lanes.locator(".figure dt").all_inner_texts()
    assert names == ["Guarantee", "Upper bound", "Min-cut posts", "Best fixed formation"]
    assert float(lanes.locator(".figure .value").nth(1).inner_text().rstrip("%")) >= 31.61


def test_zoom_keeps_the_pointers_place_the_scale_true_and_the_marks_their_size(lanes):
    post, size = middle(lanes, ".post circle"), box(lanes, ".post circle")[2]
    widths = []
    for turn in (0, -300, -300, 250):
        lanes.mouse.move(*post)
        lanes.mouse.wheel(0, turn)
        settle(lanes)
        widths.append(box(lanes, ".footprint")[2])
        assert widths[-1] * metres_per_pixel(lanes) == pytest.approx(20, rel=0.01)
        assert math.dist(middle(lanes, ".post circle"), post) < 10
        assert box(lanes, ".post circle")[2] == pytest.approx(size, abs=0.1)
    assert widths[0] < widths[1] < widths[2] > widths[3]
    lanes.click("#first-view")
    assert middle(lanes, ".post circle") == pytest.approx(post, abs=0.1)


def test_a_drag_or_a_key_pans_and_picks_nothing(lanes):
    x, y = middle(lanes, ".post circle")
    lanes.mouse.move(x, y)
    lanes.mouse.down()
    lanes.mouse.move(x + 90, y - 60, steps=4)
    lanes.mouse.up()
    assert middle(lanes, ".post circle") == pytest.approx((x + 90, y - 60), abs=1)
    assert not lanes.is_visible("#picked-metres")
    lanes.press("#map", "ArrowRight")
    assert middle(lanes, ".post circle")[0] < x + 40


def test_picking_a_formation_shows_its_posts_alone(lanes, tmp_path):
    formations = json.loads((tmp_path / "plan.json").read_text())["formations"]
    for number, formation in enumerate(formations, 1):
        lanes.locator("#formations tbody tr").nth(number).click()
        assert lanes.inner_text("#showing") == f"Formation {number}"
        assert sorted(shown(lanes, ".footprint")) == [False, True]
        at = picked(lanes, "metres", middle(lanes, ".footprint.picked"))
        assert at == pytest.approx(formation["positions"][0], abs=0.5)
    lanes.press("#formations input:checked", "ArrowUp")
    assert lanes.inner_text("#showing") == "Formation 1"
    lanes.locator("#formations tbody tr").first.click()
    assert shown(lanes, ".footprint") == [True, True]
    lanes.uncheck("[data-layer=footprints]")
    assert shown(lanes, ".footprint") == [False, False]


def test_posts_have_areas_in_proportion_to_their_use(cordon, visit, tmp_path):
    (tmp_path / "lanes.json").write_text(json.dumps(LANES))
    formations = [{"probability": 0.2, "positions": [[100, 0]]}, {"probability": 0.8, "positions": [[100, 100]]}]
    (tmp_path / "plan.json").write_text(json.dumps({"formations": formations}))
    cordon("evaluate", "lanes.json", "plan.json", "--report", "report.html")
    page = visit("report.html")
    assert box(page, ".post circle", 0)[2] == pytest.approx(2 * box(page, ".post circle", 1)[2], rel=0.03)
    page.click("#post-table button >> text=P2")
    assert picked(page, "metres", middle(page, "#viewport > rect")) == pytest.approx([100, 0], abs=0.3)


@pytest.mark.parametrize("west", [24.9, 179.8])
def test_a_click_gives_degrees_that_a_scenario_takes(cordon, visit, tmp_path, west):
    east = (west + 0.5 + 180) % 360 - 180
    road = {"type": "LineString", "coordinates": [[west, 60.0], [east, 60.3]]}
    (tmp_path / "road.geojson").write_text(json.dumps({"type": "Feature", "properties": {}, "geometry": road}))
    cordon("inspect", "road.geojson", "--report", "map.html")
    page = visit("map.html")
    x, y, width, _ = box(page, "#ground")
    assert picked(page, "degrees", (x + width, y)) == pytest.approx([60.3, east], abs=0.002)

    # Both forms of the click must name the same ground.
    place, metres = page.input_value("#picked-degrees"), picked(page, "metres", (x + width, y))
    origin = json.loads(cordon("inspect", "road.geojson", "--json"))["origin"]
    (tmp_path / "plan.yaml").write_text(f"origin: {json.dumps(origin)}\nformations: [{{positions: [{place}]}}]")
    assert json.loads(cordon("draw", "plan.yaml", "--json"))["positions"][0] == pytest.approx(metres, abs=0.03)


def test_shift_clicks_make_a_list(lanes):
    lanes.mouse.click(*middle(lanes, ".post circle", 0))
    lanes.keyboard.down("Shift")
    lanes.mouse.click(*middle(lanes, ".post circle", 1))
    points = sorted(json.loads(lanes.input_value("#picked-list")), key=lambda point: point[1])
    assert points == [pytest.approx([100, 0], abs=0.5), pytest.approx([100, 100], abs=0.5)]


def test_a_rotated_floor_plan_has_its_wall_where_the_coordinates_say(cordon, visit, tmp_path):
    # 20 by 10 cells of 1 m, with a wall in the image's top left corner. A quarter turn takes (1, 9) to (91, 51).
    cells = bytes(0 if row < 2 and column < 2 else 254 for row in range(10) for column in range(20))
    (tmp_path / "floor.pgm").write_bytes(b"P5\n20 10\n255\n" + cells)
    keys = {"image": "floor.pgm", "resolution": 1, "origin": [100, 50, math.pi / 2], "negate": 0}
    (tmp_path / "floor.yaml").write_text(json.dumps({**keys, "occupied_thresh": 0.65, "free_thresh": 0.196}))
    cordon("inspect", "floor.yaml", "--report", "map.html")
    page = visit("map.html")

    x, y, width, height = box(page, "#floor")
    corners = [(x + across * width, y + down * height) for across in (0.1, 0.9) for down in (0.05, 0.95)]
    dark = [corner for corner in corners if brightness(page, corner) < 100]
    assert len(dark) == 1
    assert picked(page, "metres", dark[0]) == pytest.approx([91, 51], abs=0.1)


def brightness(page, at):
    shot = page.screenshot(clip={"x": at[0], "y": at[1], "width": 1, "height": 1})
    script = """async data => {
        const pen = new OffscreenCanvas(1, 1).getContext("2d");
        pen.drawImage(await createImageBitmap(new Blob([Uint8Array.from(atob(data), c => c.charCodeAt(0))])), 0, 0);
        return pen.getImageData(0, 0, 1, 1).data[1];
    }"""
    return page.evaluate(script, base64.b64encode(shot).decode())


def test_names_from_files_stay_text(cordon, visit, tmp_path):
    name = "<img src=x onerror=alert(1)>\"'&amp;<!--<script>]]>"
    text = json.dumps(LANES).replace('"a"', json.dumps("</script></title><script>alert(2)</script>"))
    (tmp_path / name).write_text(text)
    cordon("solve", name, "--out", f"{name}.json", "--report", "solve.html", "--svg", "plan.svg")
    cordon("evaluate", name, f"{name}.json", "--report", "evaluate.html")
    cordon("inspect", name, "--report", "inspect.html")
    cordon("sweep", name, "--to", 2, "--report", "sweep.html", "--svg", "chart.svg")
    for command in ("solve", "evaluate", "inspect", "sweep"):
        page = visit(f"{command}.html")
        assert name in page.inner_text("header") and name in page.title()
        assert page.locator("img").count() == 0
    for picture in ("plan.svg", "chart.svg"):
        tags = {item.tag for item in ElementTree.parse(tmp_path / picture).iter()}
        assert "{http://www.w3.org/2000/svg}text" in tags and not any("script" in tag for tag in tags)


def test_the_report_can_be_read_in_print_and_without_scripts(cordon, visit, config):
    cordon("solve", config / "roads.yaml", "--report", "report.html")
    printed, plain = visit("report.html"), visit("report.html", java_script_enabled=False)
    printed.emulate_media(media="print")
    for page in (printed, plain):
        assert all(shown(page, "#map, #scale-bar, .post, .footprint, #formations tr, #post-table tr"))
        assert not page.is_visible("#zoom-in")
    assert printed.evaluate("[...document.querySelectorAll('.scroll')].every(b => b.scrollHeight <= b.clientHeight)")


def test_a_citys_report_stays_small_and_credits_its_data(cordon, visit, shared, tmp_path):
    cordon("inspect", shared / "maps/osm/porto_alegre.osm.pbf", "--report", "map.html")
    assert "OpenStreetMap contributors" in visit("map.html").text_content("#attribution")
    cordon("solve", shared / "bench/porto_alegre.json", "--report", "report.html")
    assert (tmp_path / "report.html").stat().st_size < 4e6
    page = visit("report.html")
    assert page.locator("#map *").count() < 5000
    page.locator("#formations tbody tr").nth(1).click()
    assert 0 < page.locator(".post.picked").count() <= 12
    page.click("#all-posts")
    assert box(page, "#posts")[3] > 0.7 * box(page, "#viewport > rect")[3]


def test_a_town_opens_on_its_barrier_with_footprints_that_end_at_the_buildings(cordon, visit, tmp_path):
    def feature(shape, coordinates, **properties):
        return {"properties": properties, "geometry": {"type": shape, "coordinates": coordinates}}

    house = feature("Polygon", [[[900, 4], [1100, 4], [1100, 30], [900, 30], [900, 4]]], building="yes")
    lake = feature("Polygon", [[[990, -30], [1010, -30], [1010, -15], [990, -30]]], natural="water")
    features = [feature("LineString", [[0, 0], [2000, 0]]), house, lake]
    (tmp_path / "town.geojson").write_text(json.dumps({"crs": "local", "features": features}))
    keys = {"map": "town.geojson", "starts": [[0, 0]], "goals": [[2000, 0]], "placement": [[1000, 0]]}
    (tmp_path / "town.json").write_text(json.dumps({key: LANES[key] for key in LANES if key != "network"} | keys))
    cordon("solve", "town.json", "--report", "report.html")
    page = visit("report.html")
    _, top, width, height = box(page, ".footprint path")
    assert width > 200 and height / width == pytest.approx(14 / 20, abs=0.01)
    _, house_top, _, house_height = box(page, "[data-kind=building] path")
    assert house_top + house_height == pytest.approx(top, abs=1.5)
    assert shown(page, "[data-kind=water] path") == [True]


def test_kinds_headings_and_defences_are_drawn_where_they_are_and_their_names_stay_text(cordon, visit, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    site = {key: value for key, value in LANES.items() if key not in ("defenders", "sensor", "placement")} | {
        "team": [
            {"kind": name, "count": 1, "sensor": LANES["sensor"] | {"fov_deg": 90}},
            {"kind": "lidar", "count": 1, "sensor": LANES["sensor"]},
        ],
        "fixed_sensors": [{"at": [40, 100], "sensor": LANES["sensor"]}],
        "goals": [{"node": "b", "value": 2}, {"node": "d", "value": 1}],
        "barriers": [{"line": [[120, -5], [120, 5]], "delay_s": 8}],
        "response_time_s": 30,
    }
    (tmp_path / "site.json").write_text(json.dumps(site).replace('"b"', json.dumps(name)))
    robots = {"positions": [[60, 0], [100, 100]], "kinds": [name, "lidar"], "headings_deg": [90, None]}
    (tmp_path / "plan.json").write_text(json.dumps({"formations": [robots]}))
    cordon("evaluate", "site.json", "plan.json", "--report", "report.html", "--svg", "plan.svg")
    cordon("sweep", "site.json", "--to", 1, "--report", "sweep.html")
    page, sweep = visit("report.html"), visit("sweep.html")
    assert all(name in page.inner_text(table) for table in ("#post-table", "#goal-table"))
    assert name in sweep.inner_text("#sweep-table")
    assert page.locator("img").count() == sweep.locator("img").count() == 0
    assert not any("img" in item.tag for item in ElementTree.parse(tmp_path / "plan.svg").iter())

    assert [page.locator(f".post {part}").count() for part in ("circle", "polygon", ".heading")] == [1, 1, 1]
    page.locator("#map").scroll_into_view_if_needed()
    # The wedge and the arrow point north.
    assert picked(page, "metres", middle(page, ".footprint")) == pytest.approx([60, 5], abs=0.5)
    x, y = picked(page, "metres", middle(page, ".post .heading"))
    assert x == pytest.approx(60, abs=0.5) and y > 1
    assert picked(page, "metres", middle(page, "#fixed-footprints")) == pytest.approx([40, 100], abs=0.5)
    assert picked(page, "metres", middle(page, ".barrier")) == pytest.approx([120, 0], abs=0.5)
    assert picked(page, "metres", middle(page, "#late")) == pytest.approx([185, 50], abs=0.5)
    for layer in ("late", "fixed-footprints"):
        page.uncheck(f"[data-layer={layer}]")
        assert not page.is_visible(f"#{layer}")


def test_the_legend_and_the_switches_show_only_what_is_there(cordon, visit, lanes, tmp_path):
    absent = ("Fixed sensor", "Barrier", "too late", "camera", "no robots")
    assert not any(words in lanes.text_content("#map-panel") for words in absent)
    fixed = [{"at": [40, 100], "sensor": LANES["sensor"]}]
    (tmp_path / "site.json").write_text(json.dumps(LANES | {"fixed_sensors": fixed}))
    cordon("evaluate", "site.json", "--report", "alone.html")
    page = visit("alone.html")
    assert "Fixed sensor" in page.text_content("#map") and "Post" not in page.text_content("#map-panel")
    page.uncheck("[data-layer=worst-route]")
    assert not page.is_visible("#worst-route")
