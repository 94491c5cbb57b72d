"""A spreadsheet dropped on the page, through a job, to the advice that Excel opens."""

# Japanese is written with full-width signs.
# ruff: noqa: RUF001

import csv
import io

from playwright.sync_api import expect

from tests.service.page.tabs import Tab, assert_sound

SHEET = """世帯ID,国,性別,年齢,基礎年金,預貯金,生活費（月額）,claim_ages,simulation.paths,stresses
=<b>世帯甲,日本,女,65,80万,3000万,12万,[68],300,FALSE
世帯乙,日本,女,65,たくさん,3000万,12万,[68],300,FALSE
"""
DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "clients.csv"));
  dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


def test_a_dropped_spreadsheet_gives_advice_and_leaves_no_job(server, visits):
    page = visits.open(f"{str(server.client.base_url).rstrip('/')}/#life-tables")
    expect(page.get_by_role("tab", name="Households")).to_be_visible()
    with page.expect_response(lambda response: response.status == 202) as accepted:
        page.evaluate(DROP, SHEET)
    tab = Tab(page)
    expect(tab.headline).to_have_text("Advice for 1 of 2 households")
    expect(tab.panel.get_by_role("cell").first).to_have_text("=<b>世帯甲")
    assert server.client.get(accepted.value.headers["location"]).status_code == 404
    assert_sound(page)

    with page.expect_download() as download:
        tab.button("Download the advice").click()
    text = download.value.path().read_bytes().decode()
    assert text.startswith("\ufeff世帯ID,行,受給開始,")
    good, bad = csv.DictReader(io.StringIO(text[1:]))
    assert (good["世帯ID"], good["受給開始"]) == (
        "'=<b>世帯甲",
        "ご本人は、年金を68歳で請求します。",
    )
    assert bad["エラー"] == "3行目：「基礎年金」'たくさん'は数値として読めません。"
