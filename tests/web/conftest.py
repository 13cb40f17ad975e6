import pytest

from planner import Planner
from serving import Desk


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    with Desk(tmp_path_factory.mktemp("data")) as running:
        yield running


@pytest.fixture
def new_window(browser, desk):
    """An error in a script, a native dialog, or a request to anywhere else fails the test."""
    context, noise = browser.new_context(timezone_id="UTC"), []
    own = f"http://127.0.0.1:{desk.server.port}/", "blob:"
    context.on("weberror", lambda error: noise.append(error.error))
    context.on("dialog", lambda dialog: noise.append(dialog))
    context.on("request", lambda request: request.url.startswith(own) or noise.append(request.url))
    yield lambda plant="": Planner(context, desk, plant)
    context.close()
    assert noise == []
