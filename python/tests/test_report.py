"""The HTML report in a real browser. `CHROMIUM` names one that is not on the path."""

import html
import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

MEASURE = """
const page = document.querySelector('iframe').contentDocument, width = page.documentElement.clientWidth;
const boxes = query => [...page.querySelectorAll(query)].map(node => node.getBoundingClientRect());
const isSeen = box => box.width > 0 && box.left >= 0 && box.right <= width;
document.title = JSON.stringify({
  overflow: page.documentElement.scrollWidth - width,
  verdicts: boxes('.trials td[data-name=verdict], .trials td[data-name=result]').map(isSeen),
  letters: Math.min(...boxes('.panels text:not([transform])').map(box => box.height)),
  text: page.body.innerText,
});
"""


@pytest.mark.parametrize("width", [360, 1200])
def test_verdicts_data_and_figures_can_be_read(shell, width):
    browser = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert browser, "this test needs Chromium"
    shell("drmood verify builtin:paper/modified-1 --html report.html")
    report = html.escape(Path("report.html").read_text())
    Path("frame.html").write_text(
        f'<body onload="{MEASURE}"><iframe width={width} height=700 srcdoc="{report}"></iframe>'
    )
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    flags += "--disable-component-update --disable-sync --user-data-dir=profile"
    flags += " --no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    page = shell(f"{shlex.quote(browser)} {flags} --dump-dom {Path('frame.html').resolve().as_uri()}")
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", page)[1]))
    assert seen["overflow"] == 0
    assert len(seen["verdicts"]) > 4 and all(seen["verdicts"])
    assert seen["letters"] >= 10
    assert "wrong-limit, as expected" in seen["text"] and "0.530039370688997" in seen["text"]
