from playwright.sync_api import expect


def test_the_estimate_narrows_live_and_cancel_keeps_it(dashboard):
    endless = "stop=samples&samples=1000000000000"
    dashboard.page.goto(f"{dashboard.url}/monte-carlo?example=classic/ring&{endless}")
    expect(dashboard.page.get_by_text("Cancel keeps this estimate")).to_be_visible()
    expect(dashboard.page.locator(".js-plotly-plot")).to_be_visible()
    dashboard.click("Cancel")
    expect(dashboard.metric("Exact value")).to_have_text("73.58 %")
    assert abs(float(dashboard.metric("Reliability").inner_text().split()[0]) - 73.58) < 1
