import re

import pandas as pd
from playwright.sync_api import expect

TRIPS = "Order;From;To;Departure\n=1;Stadium;Docks;7:30\n2;Atlantis;Docks;\n3;Stadium;Docks;7:31\n"
THIRD_ROW = {"x": 40, "y": 116}


def test_a_table_of_trips_leads_to_its_map_its_file_and_explore(app, tmp_path):
    (tmp_path / "deliveries.csv").write_text(TRIPS)
    app.open("/trips?sample=town").page.locator("input[type=file]").set_input_files(
        tmp_path / "deliveries.csv"
    )
    expect(app.page.get_by_test_id("stMain")).to_contain_text("2 of 3 trips solved")
    assert "2 trips" in [trace["name"] for trace in app.idle().traces("trips-map")]

    app.press("Download")
    table = pd.read_csv(app.download(app.page.get_by_role("button", name="CSV", exact=True)))
    app.page.keyboard.press("Escape")
    assert (table["Order"][0], table["status"][2]) == ("'=1", "solved")
    assert "Atlantis" in table["status"][1]

    app.idle().widget("trips-table").hover(position=THIRD_ROW)
    app.widget("trips-table").click(position=THIRD_ROW, delay=50)
    expect(app.page).to_have_url(re.compile("/explore"))
    app.idle()
    shown = [
        app.widget(key).get_by_role("combobox").input_value()
        for key in ("origin", "destination", "departure")
    ]
    assert shown == ["Stadium", "Docks", "07:31"]
    assert f"{table['second'][2]:,.0f}" in app.text
    assert "2 of 3 trips solved" in app.go_to("Trips").text
