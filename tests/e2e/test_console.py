"""The console, in a real browser."""

import pytest
from networks import diamond, set_link
from programs import get, wait_for
from reporter import Reporter, claim, pinned_kite
from segments import full_kite, start
from selenium.webdriver import ActionChains
from servers import chromium
from splits import restore, split

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


def text_of(browser, selector):
    return (
        browser.execute_script("return document.querySelector(arguments[0])?.innerText", selector)
        or ""
    )


def shows(browser, selector, text):
    wait_for(lambda: text in " ".join(text_of(browser, selector).split()))


def painted(browser):
    script = "requestAnimationFrame(() => arguments[0](document.getElementById('map').toDataURL()))"
    return browser.execute_async_script(script)


def assert_labels(browser, *labels):
    """Waits until the map draws these."""
    browser.execute_script(
        "const pen = document.getElementById('map').getContext('2d');"
        "window.labels = []; pen.fillText = (text) => labels.push(text);"
    )
    wait_for(lambda: set(labels) <= set(browser.execute_script("return labels")))


def marked_diamond():
    """Its arc AB crosses the middle of the map."""
    network = diamond(4, 5)
    places = {"A": (0, -10), "B": (0, 10), "C": (-5, 5), "D": (5, 5)}
    for node in network["nodes"]:
        node["latitude"], node["longitude"] = places[node["id"]]
    network["nodes"][0]["id"] = network["name"] = MARKUP
    for element in network["arcs"] + network["demands"]:
        element["source"] = element["source"].replace("A", MARKUP)
    network["arcs"][0]["link"] = MARKUP + " & 1+1 #é"
    network["demands"][1]["id"] = MARKUP
    return network


def test_it_follows_a_failure_tries_another_and_keeps_names_as_text(browser, daemon):
    browser.get(f"http://{daemon.http_address}/")
    shows(browser, "#empty", "There is no network yet")
    daemon.load(marked_diamond())
    shows(browser, "#hottest", f"{MARKUP} → B 90.0%")
    shows(browser, "#name", MARKUP)
    wait_for(lambda: browser.find_elements("css selector", "#front .knee"))
    revision = daemon.status().revision

    ActionChains(browser).move_to_element(browser.find_element("id", "map")).click().perform()
    shows(browser, "#trial", "Cost 18 36 36")
    shows(browser, "#showing", f"Not live: if link {MARKUP} & 1+1 #é fails")
    shows(browser, "#hottest", f"{MARKUP} → C 90.0%")
    assert daemon.status().revision == revision

    browser.find_element("id", "search").send_keys(MARKUP)
    shows(browser, "#demands", f"{MARKUP} → B → D")
    before = painted(browser)
    daemon.apply(set_link("BD", down=True))
    shows(browser, "#figures", "Arcs down 1")
    shows(browser, "#demands", f"{MARKUP} → C → D")
    assert painted(browser) != before

    assert browser.find_elements("tag name", "img") == []
    assert browser.get_log("browser") == []
    loaded = browser.execute_script(
        "return performance.getEntriesByType('resource').map(r => r.name)"
    )
    assert {url.split("/")[2] for url in loaded} == {daemon.http_address}


def test_it_shows_each_part_of_a_split_demand(browser, daemon):
    network = marked_diamond()
    del network["demands"][0]
    restore(daemon, network, split(MARKUP, {"AB BD": 0.75, "AC CD": 0.25}), max_paths=2)
    browser.get(f"http://{daemon.http_address}/")
    browser.find_element("id", "search").send_keys(MARKUP)
    shows(browser, "#demands", f"75.0%: {MARKUP} → B → D 25.0%: {MARKUP} → C → D")
    assert_labels(browser, "75.0%", "25.0%")
    assert browser.find_elements("tag name", "img") == []
    assert browser.get_log("browser") == []


def test_it_shows_who_is_steered_and_where_the_igp_splits(browser, daemon):
    daemon.load(full_kite())
    browser.get(f"http://{daemon.http_address}/")
    shows(browser, "#figures", "Demands 3")
    assert "Steered" not in text_of(browser, "#figures")
    start(daemon, full_kite())
    shows(browser, "#figures", "Steered 1")
    search = browser.find_element("id", "search")
    search.send_keys("d3")
    shows(browser, "#demands", "Steered to E, to D")
    search.send_keys("\b1")
    shows(browser, "#demands", "By the IGP to D")
    assert_labels(browser, "50.0%")
    daemon.apply(set_link("AB", down=True), policy={"max_moves": 0})
    shows(browser, "#hottest", "A → C 170.0%")
    assert browser.get_log("browser") == []


def test_it_shows_the_list_of_a_path_and_keeps_its_names_as_text(browser, daemon):
    network = marked_diamond()
    network["arcs"][0].update(id=MARKUP, igp_metric=9)
    network["arcs"].append({**network["arcs"][0], "id": "AB2", "cost": 5, "igp_metric": 1})
    daemon.set_policy(max_segments=2)
    daemon.load(network)
    browser.get(f"http://{daemon.http_address}/")
    browser.find_element("id", "search").send_keys("d1")
    shows(browser, "#demands", f"{MARKUP} → B → D [across {MARKUP}, to D]")
    assert browser.find_elements("tag name", "img") == []
    assert browser.get_log("browser") == []


def test_it_follows_what_is_installed_while_the_routing_stands_still(browser, daemon):
    names = [f"d{i}" for i in range(8)]
    routing = pinned_kite(daemon, MARKUP, *names)
    browser.get(f"http://{daemon.http_address}/")
    shows(browser, "#figures", "Steered 9")
    assert not browser.find_element("id", "installed").is_displayed()

    pce = Reporter(daemon, MARKUP, sessions=2, kept_policies=3)
    pce.snapshot(claim("d7", "planned", "no_sid"), claim(MARKUP, "refused", detail=MARKUP + "!"))
    shows(browser, "#installed", "Active 0 Accepted 0 Pending 0 Planned 8 Refused 1")
    shows(browser, "#connectors", f"{MARKUP}: 2 sessions; keeps 3 unused policies")
    shows(browser, "#missing", f"{MARKUP} refused {MARKUP}! d7 planned a node or an arc of")
    shows(browser, "#missing", "d3 planned and 3 more")
    browser.find_element("css selector", "#missing button").click()
    shows(browser, "#demands", f"{MARKUP} 0.001 Steered to E, to D")
    assert browser.find_elements("tag name", "img") == []

    pce.update(claim(MARKUP, "accepted"), *(claim(name, "active") for name in names))
    shows(browser, "#installed", "Active 8 Accepted 1 Pending 0 Planned 0 Refused 0")
    assert text_of(browser, "#missing") == ""
    pce.fall_silent()
    shows(browser, "#connectors", f"{MARKUP} has been silent for")
    shows(browser, "#missing", "d0 planned no connector has reported lately")
    assert daemon.routing() == routing
    assert browser.get_log("browser") == []


def test_it_says_when_it_is_disconnected_and_comes_back(browser, daemon):
    daemon.load(diamond(1))
    browser.get(f"http://{daemon.http_address}/")
    shows(browser, "#connection", "Live")
    daemon.keep_addresses()
    daemon.kill()
    shows(browser, "#connection", "Disconnected · this is as of")
    daemon.start()
    shows(browser, "#connection", "Live")
    browser.get("about:blank")
    browser.get_log("browser")


def test_its_data_refuses_what_it_does_not_know(daemon):
    daemon.load(diamond(1))
    assert get(daemon.http_address, "/console/failure?link=ab") == (
        404,
        'unknown link "ab" (did you mean "AB"?)\n',
    )
    assert get(daemon.http_address, "/console/demands?search=%ff") == (
        200,
        '{"demands":[],"matches":0}',
    )
    assert get(daemon.http_address, "/console/../CMakeLists.txt")[0] == 404
    assert get(daemon.http_address, "/console/state?%")[0] == 400


def test_under_survive_it_shows_the_worst_case_and_plots_the_front_against_it(browser, daemon):
    daemon.set_policy(survive=["FAILURE_KIND_LINK"], failure_ceiling=0.5)
    daemon.load(diamond(4, 2))
    browser.get(f"http://{daemon.http_address}/")
    shows(browser, "#figures", "Worst case 60.0%")
    shows(browser, "#figures .bad", "60.0%")
    shows(browser, "#front-kind", "worst case")
