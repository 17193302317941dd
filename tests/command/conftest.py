"""Fixtures for tests of the `cordon` command that need a terminal, a browser or Python. None needs ROS."""

import os
import shutil
import subprocess

import pytest


@pytest.fixture
def cordon(tmp_path):
    """Runs `cordon` in the test's folder, and returns what it printed."""

    def run(*arguments):
        done = subprocess.run(["cordon", *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def config(pytestconfig):
    return pytestconfig.rootpath / "config"


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("CORDON_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("needs Chromium, on the path or in CORDON_CHROMIUM")
    api = pytest.importorskip("playwright.sync_api", reason="needs Playwright")
    with api.sync_playwright() as playwright:
        # Chromium's sandbox cannot run as root.
        flags = ["--disable-gpu", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=program, args=flags, chromium_sandbox=os.geteuid() != 0)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a file of the test's folder with no network. A script error, a dialog or a request fails the test."""
    faults, contexts = [], []

    def open_page(name, **options):
        contexts.append(browser.new_context(viewport={"width": 1400, "height": 1200}, offline=True, **options))
        page, address = contexts[-1].new_page(), (tmp_path / name).as_uri()
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda asked: asked.url.startswith((address, "data:")) or faults.append(asked.url))
        page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
