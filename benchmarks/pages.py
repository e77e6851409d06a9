"""Each page's default result on a warm server, and large diagrams: `python -m benchmarks.pages`.

A time runs from the click in Chromium until the whole page, or the diagram, is drawn.
The server has shown every page before, but for another network, so "first" finds no result
remembered.
"""

from tests.browser.driver import Dashboard, chromium, serve

LARGE = {
    "5,000 nodes, no coordinates": "generated/random-5000-7500-1",
    "5,041 nodes, with coordinates": "generated/grid-71x71",
}
DRAWN = "document.querySelector('.st-key-diagram .point') && (performance.now() - askedAt) / 1000"


def lap(tab):
    """The time of each page but the first, which is where the lap starts and ends."""
    first, *others = tab.page_titles()
    return {title: tab.go_to(title).response_seconds() for title in [*others, first]}


def main():
    with serve() as server, chromium() as browser:
        tab = Dashboard(browser, server.url).open("?example=sndlib/polska")
        lap(tab)
        opening = tab.choose("Example", ["SNDlib: nobel-eu"]).response_seconds()
        first, again = lap(tab) | {"Network": opening}, lap(tab)
        print("| Page, on nobel-eu | First (s) | Again (s) |\n|---|--:|--:|")
        for title in tab.page_titles():
            print(f"| {title} | {first[title]:.2f} | {again[title]:.2f} |")

        print("\n| Diagram | Laid out and drawn (s) |\n|---|--:|")
        for label, example in LARGE.items():
            # The Exact page leaves the reliability remembered, and draws no diagram.
            tab.open(f"exact?example={example}").page_link("Network").click()
            print(f"| {label} | {tab.page.wait_for_function(DRAWN).json_value():.2f} |")
            tab.settle()


if __name__ == "__main__":
    main()
