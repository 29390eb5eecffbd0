"""What the Data page says of old data, unread files and a folder that has gone."""

import pytest

from dashboard.components.page import PageRequest
from dashboard.pages import PAGES
from dashboard.server.application import create_app
from dashboard.workspace import Workspace
from engine import divergence


def words(workspace, **query):
    return str(PAGES["data"].render(PageRequest(workspace, query)))


@pytest.fixture
def folder(tmp_path, economy):
    rows = economy.rows("yield_10y").assign(series="yield_10y")
    (tmp_path / "data").mkdir()
    rows[rows["period"] < "2020"].to_csv(tmp_path / "data" / "own.csv", index=False)
    return tmp_path / "data"


def test_a_result_on_overdue_data_is_not_called_up_to_date(folder):
    workspace = Workspace(folder)
    workspace.store.estimate("divergence", workspace.data, divergence.Settings())
    assert "estimated on overdue data" in words(workspace, tab="needs")


def test_a_copy_is_credited_to_its_origin(reference):
    said = words(Workspace(reference / "data" / "europe"), series="gold_price")
    assert "Source: World Bank" in said and "datasets/gold" not in said


def test_an_unread_file_is_named_while_the_demo_shows(tmp_path):
    (tmp_path / "share_prices.xlsx").touch()
    assert "share_prices.xlsx is not read" in words(Workspace(tmp_path, fillable=True))


def test_an_import_does_not_make_a_missing_folder_again(folder):
    client = create_app(Workspace(folder, fillable=True)).server.test_client()
    token = client.post("/data/upload?name=m3.csv", data="date,value\n2024-01,15000000").text
    folder.rename(folder.with_name("away"))
    reply = client.post("/data/import", json={"upload": token})
    assert (reply.status_code, reply.text) == (400, f"The data folder {folder} does not exist.")
    assert not folder.exists()
