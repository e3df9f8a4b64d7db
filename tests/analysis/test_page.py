"""The page, in headless Chromium."""

import shutil

import pandas as pd
import pytest

from cijie.cli.main import main
from tests.support import documents

HOSTILE = '</script><img src=x onerror="document.title=1"><b>'
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    rows = [(text, "好", f"2026-12-0{1 + at % 3}") for at, text in enumerate(documents(90))]
    rows += [(f"暴雨来了{HOSTILE[:30]}", HOSTILE, "2026-12-04")] * 9
    pd.DataFrame(rows, columns=["text", "label", "dt"]).to_csv(folder / "<in>.csv", index=False)
    for name, options in (("groups", ["--by", "label"]), ("rising", ["--by", "dt", "--rising"])):
        job = ["words", "--engine", "local", "--input", f"{folder}/<in>.csv", "--html", f"{folder}/{name}.html"]
        assert main([*job, *options]) == 0
    return folder


@pytest.mark.parametrize("width", [1280, 375])
@pytest.mark.parametrize("name", ["groups", "rising"])
def test_it_opens_offline_fits_the_screen_and_shows_users_text_as_text(browser, pages, name, width):
    page, requests, errors = browser.new_page(viewport={"width": width, "height": 800}), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", errors.append)
    page.goto((pages / f"{name}.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".cloud:visible").count() == 1 and page.locator(".cloud:visible text").count() > 15
    assert (page.locator(".line").count() > 0) == (name == "rising")
    assert (page.get_by_text(HOSTILE).count() == 1) == (name == "groups")
    assert not page.locator("aside").is_visible()
    page.locator(".cards [data-word]", has_text="暴雨").first.click()
    assert page.locator("aside li").all_inner_texts() == [f"暴雨来了{HOSTILE[:30]}"]
    assert page.locator("aside mark").inner_text() == "暴雨"
    page.keyboard.press("Escape")
    assert not page.locator("aside").is_visible()
    assert (page.title(), page.locator("img").count(), len(requests), errors) == ("<in>.csv", 0, 1, [])
