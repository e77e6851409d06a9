from playwright.sync_api import expect


def test_the_best_link_is_added_and_undone(dashboard):
    dashboard.open("add-links").click("nobel-eu")
    expect(dashboard.metric("Reliability")).to_have_text("94.09 %")
    dashboard.click("Add Madrid – Oslo")
    expect(dashboard.metric("Reliability")).to_have_text("95.82 %")
    dashboard.click("Undo adding Madrid – Oslo")
    expect(dashboard.metric("Reliability")).to_have_text("94.09 %")
