from playwright.sync_api import expect


def test_clicking_links_fails_and_repairs_them(dashboard):
    dashboard.open("weak-points?example=classic/ring&weak_view=what-if")
    left = dashboard.metric("Reliability left")
    expect(left).to_have_text("73.58 %")
    dashboard.settle().click_part("link", 0)
    expect(left).to_have_text("37.74 %")
    dashboard.settle().click_part("link", 2)
    expect(dashboard.metric("Nodes cut off")).to_have_text("2")
    dashboard.settle().click_part("link", 2)
    expect(left).to_have_text("37.74 %")
    dashboard.settle().click_part("node", 4)
    expect(dashboard.metric("Nodes cut off")).to_have_text("3")
