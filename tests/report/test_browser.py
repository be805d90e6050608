import html
import json
import os
import re
import shutil
import subprocess

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
WIDTHS = (390, 1400)

# A headless window cannot be as narrow as a phone, but a frame can.
MEASURE = """
<script>
onload = () => {
  const pages = [...document.querySelectorAll("iframe")].map(frame => frame.contentDocument);
  document.body.textContent = JSON.stringify(pages.map(page => ({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: [...page.images].map(image => [image.naturalWidth, image.width, image.height]),
  })));
};
</script>
"""


@pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on the PATH")
def test_the_page_fits_a_phone_and_a_desktop_and_its_pictures_show(report, files, tmp_path):
    long_spec = "bootstrap:statistic=median,resamples=exact"
    page = report("backtest", files["names"], "-m", "normal", "-m", long_spec, "-l", 95)
    frames = (f'<iframe width="{w}" srcdoc="{html.escape(page)}"></iframe>' for w in WIDTHS)
    host = tmp_path / "host.html"
    host.write_text(f'<meta charset="utf-8">{MEASURE}{"".join(frames)}', encoding="utf-8")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    command = [
        *(CHROMIUM, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"),
        *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
        *["--no-sandbox"] * as_root,
        *(f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", host.as_uri()),
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    measured = json.loads(re.search(r"<body>(.*)</body>", done.stdout)[1])

    for width, found in zip(WIDTHS, measured, strict=True):
        assert found["overflow"] == 0
        assert len(found["pictures"]) == page.count("<img ") > 0
        for decoded, across, down in found["pictures"]:
            assert decoded > 0 and 300 < across < width and down > 100
