"""A real server and a real browser. Any console error or request to another host fails a test."""

from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe

from benchmarks import driving

ON_DEMAND = {"EUROLENS_PREPARE": "0"}


@pytest.fixture(scope="session")
def browser():
    if not driving.find_chromium():
        pytest.skip("no Chromium on the path (or set EUROLENS_CHROME)")
    with driving.chromium() as chromium:
        yield chromium


@pytest.fixture(scope="session")
def demo_server(shared_home):
    with driving.serve(shared_home, env=ON_DEMAND) as server:
        yield server


@pytest.fixture(scope="session")
def real_server(shared_home, reference):
    folder = reference / "data" / "europe"
    with driving.serve(shared_home, "--data", folder, env=ON_DEMAND) as server:
        yield server


@pytest.fixture(scope="session")
def later_server(shared_home, reference):
    folder = reference / "data" / "europe-later"
    with driving.serve(shared_home, "--data", folder, env=ON_DEMAND) as server:
        yield server


@pytest.fixture
def errors():
    """What the page logged. A test that expects some clears this."""
    return []


@pytest.fixture
def page(browser, errors):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    page = context.new_page()
    foreign = []
    page.on("console", lambda line: line.type == "error" and errors.append(line.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: foreign.append(urlsplit(request.url).hostname))
    yield page
    context.close()
    assert set(foreign) <= {"127.0.0.1", None}
    assert errors == []


@pytest.fixture
def faults(page):
    """What axe-core finds serious or critical on the page as it stands."""

    def find():
        # Plotly's thousands of marks are one image to a screen reader.
        found = Axe().run(page, {"exclude": [".main-svg"]}).response["violations"]
        serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        return [(fault["id"], node["html"][:200]) for fault in serious for node in fault["nodes"]]

    return find


@pytest.fixture
def visit(page):
    """Open an address and wait until it is drawn."""

    def open_(server, address):
        page.goto(server.url + address)
        driving.settle(page)
        return page

    return open_
