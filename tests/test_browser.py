"""The web page as a user meets it, in Chromium: tox -e browser."""

import os
import re
import shutil
import subprocess
import sys

import openpyxl
import pytest

from port import examples

pytestmark = pytest.mark.browser
QUIET = "headless disable-gpu disable-quic no-first-run disable-background-networking"
QUIET += " disable-component-update disable-sync"


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "port", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture
def browser(folder):
    from selenium import webdriver

    programs = [shutil.which(name) for name in ("chromium", "chromedriver")]
    assert all(programs), "install chromium and chromium-driver"
    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    for flag in QUIET.split():
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.add_experimental_option("prefs", {"download.default_directory": str(folder)})
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        driver.implicitly_wait(60)
        yield driver


def css(browser, selector):
    return browser.find_element("css selector", selector)


def test_from_the_home_page_to_a_sample_size_by_keyboard(browser, address):
    browser.get(address)
    browser.find_element("link text", "How many progeny do I need?").send_keys("\n")
    css(browser, "label[for=Sw]").click()
    for text in ("200\t", "2OO\t", "1.2\n"):
        browser.switch_to.active_element.send_keys(text)
    assert "must be a number" in css(browser, "#Sh-fault").text
    css(browser, "#Sh").clear()
    css(browser, "#Sh").send_keys("200\n")
    assert css(browser, ".sentence").text.startswith("Sample 953 progeny")
    assert browser.current_url == f"{address}sample-size?Sw=200&Sh=200&rrs=1.2"


def test_a_request_shows_that_it_is_running(browser, address):
    browser.get(f"{address}rrs")
    browser.execute_script("document.forms[0].addEventListener('submit', e => e.preventDefault())")
    css(browser, "button").click()
    assert css(browser, "#working").text.startswith("Working")


def test_from_a_messy_workbook_to_an_estimate_its_figure_and_a_download(
    browser, address, folder, cli
):
    from selenium.webdriver.support.wait import WebDriverWait

    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Fish")
    for row in (["Hogan Bay"], [], ["Brood year", "Parent"], [None, "Origin", "Offspring"]):
        sheet.append(row)
    for row in zip(*examples.pink_salmon_parents().values(), strict=True):
        sheet.append(row)
    sheet.append(["Total", None, 291])
    for cells in ("A3:A4", "B3:C3", "A5:A415"):
        sheet.merge_cells(cells)
    book.save("messy.xlsx")

    browser.get(address)
    browser.find_element("link text", "Estimate RRS").click()
    css(browser, "#data").send_keys(str(folder / "messy.xlsx"))
    css(browser, "button").click()
    assert css(browser, ".sentence").text in " ".join(cli("estimate messy.xlsx").stdout.split())
    assert "787 rows of parents" in css(browser, ".read").text
    assert css(browser, "img").get_property("naturalWidth") == 1200
    browser.find_element("link text", "All values (csv)").click()
    WebDriverWait(browser, 60).until(
        lambda _: any(x.stat().st_size for x in folder.glob("estimate.csv"))
    )
    assert (folder / "estimate.csv").read_text() == cli("estimate messy.xlsx --format csv").stdout
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
