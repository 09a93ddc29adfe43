"""The page, in a real browser."""

import os
import shutil
from contextlib import contextmanager

import networkx as nx
import pytest
from playwright.sync_api import sync_playwright

import dominance as dm
import viz

from strategies import AWKWARD_NAMES


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@contextmanager
def opened(browser, folder, jobs, width=1280):
    """Open a report, and check in the end that it fetched nothing and logged nothing."""
    path = folder / "report.html"
    path.write_text(viz.to_html(dm.analyze(jobs, count="bounds", effort=0.1)), encoding="utf-8")
    page, requests, complaints = browser.new_page(viewport={"width": width, "height": 800}), [], []
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda complaint: complaints.append(complaint))
    page.goto(path.as_uri())
    yield page
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 5
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert complaints == []
    page.close()


def marked(page, mark):
    """The names that carry a mark, if the graph and the table agree on them."""
    table = set(page.locator(f"tr.{mark} td:nth-child(2)").all_text_contents())
    labels = page.locator(f".node.{mark} text:first-of-type").all_text_contents()
    assert {label.split(". ", 1)[1] for label in labels} == table
    return table


def test_pointing_and_the_keyboard_highlight_what_comes_before_and_after(browser, tmp_path):
    jobs = dm.example()
    graph, order = dm.dominance_graph(jobs), dm.advise(jobs, effort=0.1).order
    with opened(browser, tmp_path, jobs) as page:
        page.locator("#n2").hover()
        assert marked(page, "chosen") == {"Stair rail"}
        assert marked(page, "before") == nx.ancestors(graph, "Stair rail")
        assert page.locator(".edge.after").count() == 2
        page.locator("h1").hover()
        assert marked(page, "before") == set()

        page.locator("#jobs tbody tr").first.focus()
        for name in order:
            assert marked(page, "before") == nx.ancestors(graph, name)
            assert marked(page, "after") == nx.descendants(graph, name)
            assert f"{graph.in_degree(name)} must come before" in page.inner_text("#status")
            page.keyboard.press("Tab")


def test_awkward_names_stay_text_at_phone_width(browser, tmp_path):
    names = [*AWKWARD_NAMES, "<img src=x onerror=alert(1)>", "<!--<script>", "w" * 150]
    size = len(names)
    jobs = dm.Instance(range(size), range(2, size + 2), names=names, unit="<i>", notes=["<hr>"])
    with opened(browser, tmp_path, jobs, width=360) as page:
        assert page.locator("#jobs td:nth-child(2)").all_text_contents() == names
        assert page.locator("b, i, hr").count() == 0
        page.locator("#jobs tbody tr").nth(6).focus()
        assert page.inner_text("#status").startswith("</script>: 5 must come before")


def test_ten_thousand_jobs_stay_small_and_searchable(browser, tmp_path):
    with opened(browser, tmp_path, dm.generate(10_000)) as page:
        assert (tmp_path / "report.html").stat().st_size < 2**21
        assert page.locator("*").count() < 3000
        page.click("#more button")
        assert page.locator("#jobs tbody tr").count() == 400
        page.fill("#search input", "j9999")
        page.locator("#jobs tbody tr").focus()
        assert page.inner_text("#status").startswith("J9999:")
        assert page.locator(".node.chosen").count() == 1


def test_pointing_follows_dependencies_where_ranks_tie(browser, tmp_path):
    jobs = dm.example("project")
    graph, links = dm.dominance_graph(jobs), nx.DiGraph(jobs.precedence)
    links.add_nodes_from(graph)
    with opened(browser, tmp_path, jobs, width=360) as page:
        names = page.locator("#jobs td:nth-child(2)").all_text_contents()
        for name, row in zip(names, page.locator("#jobs tbody tr").all(), strict=True):
            row.focus()
            for mark, wanted in (
                ("chosen", {name}),
                ("before", nx.ancestors(graph, name)),
                ("after", nx.descendants(graph, name)),
            ):
                assert set(page.locator(f"tr.{mark} td:nth-child(2)").all_text_contents()) == wanted
                assert page.locator(f".node.{mark}").count() == len(wanted)
            status = page.inner_text("#status")
            assert f"before ({len(nx.ancestors(links, name))} required)" in status
            assert "either way" not in status


def test_a_summary_box_marks_the_jobs_beyond_all_of_its_own(browser, tmp_path):
    jobs = dm.generate(130, 25, shape="chains")
    graph = dm.dominance_graph(jobs)
    with opened(browser, tmp_path, jobs) as page:
        for box in page.locator(".node").all():
            box.focus()
            chosen, before, after = (
                set(page.locator(f"tr.{mark} td:nth-child(2)").all_text_contents())
                for mark in ("chosen", "before", "after")
            )
            assert before == set.intersection(*(set(graph.pred[name]) for name in chosen))
            assert after == set.intersection(*(set(graph.succ[name]) for name in chosen))


def test_a_warning_stands_once_and_above_the_answer():
    jobs = dm.Instance([1, 2], [3, 4], warnings=["Mind the <gap>."], notes=["A plain note."])
    page = viz.to_html(dm.analyze(jobs))
    assert page.count("Mind the &lt;gap&gt;.") == 1
    assert page.index("Mind the") < page.index('<ol class="order">') < page.index("A plain note.")
