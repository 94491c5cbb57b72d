"""Remakes `docs/page.png`. `make screenshot` runs it."""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from benchmarks.browser import chromium, find_chromium
from benchmarks.server import serving

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "page.png"


def main() -> None:
    if not find_chromium():
        sys.exit("Install Chromium first: it is not on the PATH.")
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(1, data_dir=folder, batch_workers=0) as server,
        chromium() as browser,
    ):
        page = browser.new_page(viewport={"width": 1280, "height": 1830}, locale="en-AU")
        page.goto(str(server.client.base_url))
        # A chart is first drawn at a standard width, and then to fit.
        page.locator(".canvas svg:not([viewBox^='0 0 640 '])").first.wait_for()
        end = page.locator(".chart").first.evaluate("map => map.getBoundingClientRect().bottom")
        page.set_viewport_size({"width": 1280, "height": round(end)})
        shot = Image.open(io.BytesIO(page.screenshot()))
    # A palette makes the file a third of the size.
    few = shot.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few.save(PICTURE, optimize=True)
    print(f"{PICTURE.name}: {PICTURE.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
