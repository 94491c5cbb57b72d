import math

import numpy as np
import pytest
from typer.testing import CliRunner

from service.cli.commands import app
from service.core.errors import InvalidInputError
from service.storage.access import current_access
from service.storage.uploads import UploadStore
from service.tables.history_lookup import find_history
from service.tables.lookup import remembering_tables
from tests.requests import read

HISTORY = "year,cash,stocks,cpi\n2000,,,100\n2001,0.01,0.5,110\n2002,0.02,,121\n2003,0.03,-0.1,121"
IN_PER_CENT = "Year;Stocks;Bills;Inflation\n2003;-10;3;0\n2002;;2;10\n2001;50;1;10"


def test_a_history_is_kept_listed_fetched_and_deleted(server):
    client = server.client
    entry = client.post("/v1/histories", content=HISTORY, params={"first_year": 2001}).json()
    assert entry["years"] == {"first": 2001, "last": 2003}
    assert entry["missing_assets"] == ["domestic_bond", "foreign_stock", "foreign_bond"]
    assert entry["series"]["domestic_stock"] == {
        "column": "stocks",
        "per": 1,
        "mean": 0.2,
        "geometric_mean": pytest.approx(math.sqrt(1.5 * 0.9) - 1),
        "gaps": [{"first": 2002, "last": 2002}],
    }
    assert entry in client.get("/v1/histories").json()
    address = f"/v1/histories/{entry['id']}"
    assert client.get(address).json() == entry | {
        "returns": {"domestic_stock": [0.5, None, -0.1], "cash": [0.01, 0.02, 0.03]},
        "inflation": [0.1, 0.1, 0],
    }
    assert client.post("/v1/histories?country=US", content=HISTORY).status_code == 400
    assert client.delete(address).status_code == 204
    assert (client.get(address).status_code, client.delete(address).status_code) == (404, 404)


def test_the_same_figures_get_the_same_id():
    assert read("histories", HISTORY)["id"] == read("histories", IN_PER_CENT)["id"]


def test_an_asset_may_lose_everything():
    entry = read("histories", HISTORY.replace("-0.1", "-1"))
    assert entry["series"]["domestic_stock"]["geometric_mean"] == -1


def test_a_request_finds_the_figures_with_nan_for_what_is_unknown():
    history, nan = find_history(read("histories", HISTORY)["id"], "history"), math.nan
    assert history.first_year == 2001
    np.testing.assert_array_equal(history.inflation, [0.1, 0.1, 0])
    np.testing.assert_array_equal(
        history.returns,
        [[0.5, nan, nan, nan, 0.01], [nan, nan, nan, nan, 0.02], [-0.1, nan, nan, nan, 0.03]],
    )


@pytest.mark.parametrize(("name", "words"), [("hist_0", "upload the file again"), ("us", "id")])
def test_an_unknown_id_is_a_fault_in_its_field(name, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        find_history(name, "markets.history")
    assert refusal.value.faults[0].field == "markets.history"


def test_a_history_is_read_once_while_tables_are_remembered():
    history_id = read("histories", HISTORY)["id"]
    with remembering_tables():
        first = find_history(history_id, "history")
        UploadStore(current_access(), "hist").delete(history_id)
        assert find_history(history_id, "history") is first
    with pytest.raises(InvalidInputError):
        find_history(history_id, "history")


def test_the_commands_keep_list_delete_and_restore(tmp_path, monkeypatch):
    def outlast(*arguments, stdin=None):
        return CliRunner().invoke(app, arguments, input=stdin).stdout

    monkeypatch.setenv("OUTLAST_DATA_DIR", str(tmp_path))
    shown, backup = outlast("history", "-", stdin=HISTORY), str(tmp_path / "backup")
    history_id = read("histories", HISTORY)["id"]
    assert all(words in shown for words in (history_id, "20.00%", "unknown in 2002"))
    outlast("backup", backup)
    assert history_id not in outlast("uploads", "--delete", history_id)
    outlast("restore", backup)
    assert f"{history_id} Returns and inflation, 2001 to 2003" in outlast("uploads")


def test_the_macrohistory_database_has_its_years_and_gaps_stated(official_data):
    raw = (official_data / "markets" / "JSTdatasetR6.csv").read_bytes()
    entry = read("histories", raw, country="Japan", first_year="1926")
    assert entry["years"] == {"first": 1926, "last": 2020}
    assert entry["series"]["domestic_stock"]["gaps"] == [{"first": 1946, "last": 1947}]
    assert entry["missing_assets"] == ["foreign_stock", "foreign_bond"]
