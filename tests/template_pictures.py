"""Run it to make the pictures in the how-tos of the named templates anew."""

import tempfile
from pathlib import Path

import taktik
from serving import chromium
from taktik.documents import result_file, template_file
from tutorial import PICTURES

CHARTS = {"furnace": ["Schedule", "Materials"], "food": ["Schedule", "Who"], "project": ["Who"]}


def main():
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        page = browser.new_page(viewport={"width": 1100, "height": 100})
        for name, titles in CHARTS.items():
            workbook = Path(folder) / f"{name}.xlsx"
            workbook.write_bytes(template_file(taktik.registry().problem("scheduling"), name))
            shop = taktik.read(workbook)
            page.set_content(result_file(shop, taktik.solve(shop), ".html").decode())
            charts = [page.locator(f'svg[aria-label^="{title}"]').evaluate("svg => svg.outerHTML") for title in titles]
            page.goto("about:blank")
            page.set_content(f'<body style="margin: 0">{"".join(charts)}</body>')
            page.screenshot(path=PICTURES / f"{name}.png", full_page=True)


if __name__ == "__main__":
    main()
