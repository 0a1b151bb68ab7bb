"""check_page.py REPORT [NAME]: opens a report in headless Chromium. With a name it clicks its fold, and else it
watches the animation of its last point."""

import os
import shutil
import sys

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.support.ui import Select, WebDriverWait

# How much of a canvas has the colour of the first field.
INK = """const canvas = document.getElementById(arguments[0]);
const pixels = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
return pixels.filter((value, k) => k % 4 == 2 && value > 160 && pixels[k - 2] < 20).length;"""


def check(browser, name):
    def text(element):
        return browser.find_element("id", element).get_attribute("textContent")

    def wait_for_frame():
        browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    assert browser.title == name and text("name") == name, browser.title
    canvas = browser.find_element("id", "branch")
    picture = "return document.getElementById('profile').toDataURL()"
    last = browser.execute_script(picture)
    fold = browser.execute_script("return run.points.findIndex((point) => cell(point, 'type') === 'LP')")
    x, y = browser.execute_script("const p = branch.getDatasetMeta(0).data[arguments[0]]; return [p.x, p.y]", fold)
    offset = x - canvas.size["width"] / 2, y - canvas.size["height"] / 2
    ActionChains(browser).move_to_element_with_offset(canvas, *offset).click().perform()
    wait_for_frame()
    ActionChains(browser).move_to_element(browser.find_element("id", "name")).perform()
    wait_for_frame()

    assert text("selected").startswith(f"Point {fold + 1} LP"), text("selected")
    assert f":{fold + 1}" in text("restart") and "--track" in text("restart")
    assert browser.execute_script(picture) != last and browser.execute_script(INK, "profile") > 500
    peak = browser.execute_script("return Math.max(...profile.data.datasets[0].data.map((p) => p.y))")
    assert abs(peak - browser.execute_script("return cell(run.points[arguments[0]], 'u_max')", fold)) < 2e-3
    assert text("verdict") == "Spectrum: marginal"

    Select(browser.find_element("id", "y")).select_by_visible_text("v_max")
    assert browser.execute_script("return branch.scales.y.max") < 0.2
    assert browser.get_log("browser") == []


def check_animation(browser):
    def profile():
        return browser.execute_script("return profile.data.datasets[0].data.map((p) => [p.x, p.y])")

    first = profile()
    assert [x for x, _ in first] == sorted(x for x, _ in first)
    WebDriverWait(browser, 20).until(lambda _: profile() != first)
    assert browser.find_element("id", "verdict").text == "Multipliers: stable"
    assert "branch-1" in browser.find_element("id", "special").text
    assert browser.get_log("browser") == []


def main():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "window-size=1300,1000"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as browser:
        browser.get("file://" + os.path.abspath(sys.argv[1]))
        if len(sys.argv) > 2:
            check(browser, sys.argv[2])
        else:
            check_animation(browser)


main()
