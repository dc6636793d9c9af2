from itertools import pairwise


def test_a_formation_is_drawn_in_order_and_to_scale(sample_site, page):
    page.goto(f"{sample_site.base_url}/rolling-stock/pieces/Express/")
    boxes = [vehicle.bounding_box() for vehicle in page.locator(".consist .vehicle").all()]
    assert len(boxes) == 6
    assert all(a["x"] + a["width"] < b["x"] and a["y"] == b["y"] for a, b in pairwise(boxes))
    assert round(boxes[1]["width"] / boxes[0]["width"], 1) == round(26.4 / 19.3, 1)


def test_from_the_traffic_map_to_a_closure_and_its_detour(sample_site, page):
    page.goto(f"{sample_site.base_url}/operations/")
    page.wait_for_selector(".map[data-features]")
    page.get_by_role("row", name="Dornbirn – Hatlerdorf").get_by_role("link", name="Close it").click()
    page.wait_for_selector(".map[data-features]")
    assert "Detour" in page.locator(".legend").inner_text()
    assert "+17.7 km" in page.locator("table").inner_text()
    page.get_by_label("Close the station").fill("Lustenau")
    page.get_by_role("button", name="Show").click()
    assert "close=ATDo~ATHat&close=ATLus" in page.url
    assert "No way round" in page.locator("table").inner_text()
