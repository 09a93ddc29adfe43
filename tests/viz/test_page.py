"""The page, in a real browser."""

import os
import random
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager

import networkx as nx
import pytest
from playwright.sync_api import sync_playwright

import dominance as dm
import viz
from viz.plots.catalog import PLOTS, Picture
from viz.sketch import Limits

from plans import read
from strategies import AWKWARD_NAMES

PHONE = {"width": 390, "height": 844}
ESTIMATES = [(1, 1, 2), (1, 2, 3), (1, 2, 4), (2, 3, 5), (3, 5, 8), (5, 8, 13), (8, 13, 26)]


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


def backlog(size, **more):
    """Jobs that share a few estimates, as those of a real backlog do."""
    lower, likely, upper = zip(*random.Random(size).choices(ESTIMATES, k=size), strict=True)
    names = [f"Review item {number}" for number in range(size)]
    return dm.Instance(lower, upper, likely=likely, names=names, **more)


@pytest.fixture
def blank_plots(monkeypatch):
    """Put a picture of one word for each plot, since plotting is most of a page's cost."""
    svg = (
        b'<svg xmlns="http://www.w3.org/2000/svg" width="504pt" height="400pt">'
        b'<text y="20">Plot</text></svg>'
    )
    pictures = {view: Picture(svg, view) for view in PLOTS}
    monkeypatch.setattr("viz.page.report_plots", lambda report, law: pictures)


def html_of(jobs):
    return viz.to_html(dm.analyze(jobs, count="bounds", effort=0.01))


@contextmanager
def opened(browser, folder, jobs, width=1280, height=800, **device):
    """Open a page, or the jobs' report. Check in the end that it fetched and logged nothing."""
    path = folder / "report.html"
    path.write_text(jobs if isinstance(jobs, str) else html_of(jobs), encoding="utf-8")
    page = browser.new_page(viewport={"width": width, "height": height}, **device)
    requests, complaints = [], []
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda complaint: complaints.append(complaint))
    page.goto(path.as_uri())
    yield page
    assert set(page.evaluate("[...document.images].map(image => image.naturalWidth > 0)")) == {True}
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert complaints == []
    page.close()


MARKED = """() => ["chosen", "before", "after"].map(mark => [
    mark,
    [...document.querySelectorAll(`tr.${mark} .name`)].map(name => name.textContent),
    [...document.querySelectorAll(`#drawing .${mark}[data-places]`)].map(job => job.dataset.name),
])"""


def marked(page):
    """Return the names under each mark, in the table and in the drawing."""
    found = page.evaluate(MARKED)
    table = {mark: set(names) for mark, names, _ in found}
    return table, {mark: set(names) for mark, _, names in found}


def assert_marks_follow(page, graph):
    """The table and the drawing both mark just what is before, and after, all the chosen jobs.

    Return the jobs that are chosen in the table, and those in the drawing.
    """
    table, drawing = marked(page)
    assert drawing["chosen"]
    assert drawing["chosen"] <= table["chosen"]
    for mark, neighbours in (("before", graph.pred), ("after", graph.succ)):
        wanted = set.intersection(*(set(neighbours[name]) for name in drawing["chosen"]))
        assert table[mark] == drawing[mark] == wanted
    return table["chosen"], drawing["chosen"]


def test_pointing_and_the_keyboard_highlight_what_comes_before_and_after(browser, tmp_path):
    jobs = dm.example()
    graph, order = dm.dominance_graph(jobs), dm.advise(jobs, effort=0.01).order
    with opened(browser, tmp_path, jobs) as page:
        assert page.locator("img").count() == len(PLOTS)
        assert "Methods that give the same order" in page.content()
        page.locator("#n2").hover()
        assert assert_marks_follow(page, graph) == ({"Stair rail"}, {"Stair rail"})
        assert page.locator(".edge.after").count() == 2
        page.locator("h1").hover()
        assert page.locator("tr.before").count() == 0

        page.locator("#jobs tbody tr").first.focus()
        for name in order:
            assert assert_marks_follow(page, graph) == ({name}, {name})
            assert f"{graph.in_degree(name)} must come before" in page.inner_text("#status")
            page.keyboard.press("Tab")
        page.keyboard.press("Escape")
        assert page.locator(".chosen").count() == 0


@pytest.mark.parametrize(
    ("jobs", "passed"),
    [(backlog(35), ".junction"), (dm.Instance(range(1, 41), range(3, 43)), ".connector")],
    ids=["junctions", "columns"],
)
@pytest.mark.usefixtures("blank_plots")
def test_pointing_in_the_compact_graph_follows_its_lines(browser, tmp_path, jobs, passed):
    graph = dm.dominance_graph(jobs)
    with opened(browser, tmp_path, jobs) as page:
        ends = page.eval_on_selector_all(".edge", "edges => edges.map(edge => edge.dataset.ends)")
        drawn = [tuple(pair.split()) for pair in ends]
        lines = nx.DiGraph(drawn)
        breaks = [key for key in lines if key.startswith("out")]
        lines.add_edges_from((key, key.replace("out", "in")) for key in breaks)
        assert page.locator(passed).count() > 0
        boxes = page.locator(".box").all()
        for box in boxes[:: max(len(boxes) // 4, 1)]:
            box.locator(".job").first.hover()
            _, chosen = assert_marks_follow(page, graph)
            assert len(chosen) == 1
            key = box.get_attribute("id")
            later, earlier = nx.descendants(lines, key), nx.ancestors(lines, key)
            leading_out = [tail for tail, _ in drawn if tail in {key, *later}]
            leading_in = [head for _, head in drawn if head in {key, *earlier}]
            assert page.locator(".edge.after").count() == len(leading_out)
            assert page.locator(".edge.before").count() == len(leading_in)


@pytest.mark.usefixtures("blank_plots")
def test_a_phone_shows_the_order_early_and_a_tap_holds_a_job(browser, tmp_path):
    jobs = backlog(35, warnings=["Row 7 has no estimate, and was left out."])
    with opened(browser, tmp_path, jobs, **PHONE, has_touch=True, is_mobile=True) as page:
        last_row = page.locator("#jobs tbody tr").last.bounding_box()
        assert last_row["y"] + last_row["height"] < 2 * PHONE["height"]
        for target in ("#jobs tbody tr", ".job"):
            page.locator(target).nth(1).tap()
            assert_marks_follow(page, dm.dominance_graph(jobs))
            page.locator("h1").tap()
            assert page.locator(".chosen").count() == 0


@pytest.mark.usefixtures("blank_plots")
def test_the_table_is_whole_and_has_no_scroll_box(browser, tmp_path):
    jobs = dm.generate(400)
    with opened(browser, tmp_path, jobs) as page:
        assert sorted(page.locator("#jobs .name").all_text_contents()) == sorted(jobs.names)
        table, graph = (page.locator(part).bounding_box() for part in ("#jobs", "#graph"))
        assert table["y"] + table["height"] <= graph["y"]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler is not installed.")
@pytest.mark.parametrize("size", [35, 100])
@pytest.mark.usefixtures("blank_plots")
def test_in_print_no_page_ends_with_a_heading(browser, tmp_path, size):
    with opened(browser, tmp_path, backlog(size)) as page:
        page.click("summary")
        headings = page.locator("h2").all_text_contents()
        # Each height of the paper moves the breaks to other places.
        for centimetres in range(12, 30, 5):
            pdf = page.pdf(width="21cm", height=f"{centimetres}cm")
            command = ["pdftotext", "-layout", "-", "-"]
            text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
            sheets = [" ".join(sheet.split()) for sheet in text.decode().split("\f")]
            for heading in headings:
                assert any(heading in sheet for sheet in sheets)
                assert not any(sheet.endswith(heading) for sheet in sheets)


def test_awkward_names_stay_text_at_phone_width(browser, tmp_path):
    names = [*AWKWARD_NAMES, "<img src=x onerror=alert(1)>", "<!--<script>", "w" * 150]
    size = len(names)
    jobs = dm.Instance(range(size), range(2, size + 2), names=names, unit="<i>", notes=["<hr>"])
    with opened(browser, tmp_path, jobs, width=360) as page:
        assert page.locator("#jobs .name").all_text_contents() == names
        assert page.locator("b, i, hr").count() == 0
        page.locator("#jobs tbody tr").nth(6).focus()
        assert page.inner_text("#status").startswith("</script>: 5 must come before")


@pytest.mark.usefixtures("blank_plots")
def test_a_long_table_stays_small_and_searchable(browser, tmp_path):
    with opened(browser, tmp_path, dm.generate(2100)) as page:
        assert (tmp_path / "report.html").stat().st_size < 650_000
        rows = page.locator("#jobs tbody tr")
        assert rows.count() == 1000
        first = rows.first.inner_text()
        page.click("#more button")
        assert (rows.count(), rows.first.inner_text()) == (2000, first)
        page.fill("#search input", "j2099")
        rows.focus()
        assert page.inner_text("#status").startswith("J2099:")
        assert page.locator(".node.chosen").count() == 1


@pytest.mark.usefixtures("blank_plots")
def test_pointing_follows_dependencies_where_ranks_tie(browser, tmp_path):
    jobs = dm.example("project")
    graph, links = dm.dominance_graph(jobs), nx.DiGraph(jobs.precedence)
    links.add_nodes_from(graph)
    with opened(browser, tmp_path, jobs, width=360) as page:
        names = page.locator("#jobs .name").all_text_contents()
        for name, row in zip(names, page.locator("#jobs tbody tr").all(), strict=True):
            row.focus()
            assert assert_marks_follow(page, graph) == ({name}, {name})
            status = page.inner_text("#status")
            assert f"before ({len(nx.ancestors(links, name))} required)" in status
            assert "either way" not in status


@pytest.mark.usefixtures("blank_plots")
def test_a_summary_box_marks_the_jobs_beyond_all_of_its_own(browser, tmp_path, monkeypatch):
    monkeypatch.setattr("viz.page.READABLE", Limits(9, 9, 9, 9))
    jobs = dm.generate(24, 15, shape="chains")
    graph = dm.dominance_graph(jobs)
    with opened(browser, tmp_path, jobs) as page:
        assert "summary" in page.text_content("#drawing")
        sizes = set()
        for box in page.locator(".node").all():
            box.focus()
            table, _ = marked(page)
            for mark, neighbours in (("before", graph.pred), ("after", graph.succ)):
                wanted = set.intersection(*(set(neighbours[name]) for name in table["chosen"]))
                assert table[mark] == wanted
            sizes.add(len(table["chosen"]))
        assert max(sizes) > 1


@pytest.mark.usefixtures("blank_plots")
def test_the_parts_come_in_the_order_of_the_text_report():
    page = html_of(backlog(15, warnings=["Mind the <gap>."], notes=["A plain note."]))
    parts = ["warnings", "answer", "order", "graph", "timeline", "details", "notes"]
    assert re.findall('<section id="(.*?)"', page) == parts
    assert page.count("Mind the &lt;gap&gt;.") == page.count("A plain note.") == 1


BROKEN_NUMBERS = """() => [...document.querySelectorAll("td")].filter(cell => {
    const text = [...cell.childNodes].find(node => node.nodeType == Node.TEXT_NODE);
    if (!text || !/^[\\d.,]+$/.test(text.data)) return false;
    const range = document.createRange();
    range.selectNode(text);
    return range.getClientRects().length > 1;
}).length"""


@pytest.fixture(scope="module")
def pages():
    rows = [
        {"Key": f"APP-{k}", "Job": name, "Owner": ["<b>Ana", "Ben"][k % 2], "Min (h)": 1000.5 + k}
        | {"Max (h)": 1500.25, "Due": "2027-06-01", "Note": "<script>alert(1)</script>"}
        for k, name in enumerate(AWKWARD_NAMES)
    ]
    jobs = dm.read(rows, show=["Note"])
    return [html_of(jobs), viz.to_html(dm.plan(jobs, start="2027-01-04", effort=0.01))]


@pytest.mark.parametrize("width", [390, 1280])
def test_both_pages_fit_with_awkward_names(browser, tmp_path, pages, width):
    for html in pages:
        with opened(browser, tmp_path, html, width) as page:
            assert page.evaluate(BROKEN_NUMBERS) == 0
            assert "<script>alert(1)</script>" in page.inner_text("main")
            assert "APP-1" in page.inner_text("main")


def test_one_persons_queue_alone(browser, tmp_path, pages):
    with opened(browser, tmp_path, pages[1]) as page:
        page.select_option("#person", label="Ben")
        page.wait_for_selector("#only")
        assert page.locator(".queue:visible h3").all_inner_texts() == ["Ben"]
        assert page.url.endswith("#person=Ben")
        page.click("#only a")
        page.wait_for_selector("#only", state="hidden")
        assert page.locator(".queue:visible").count() == 2


def sprint(size, owners=("Ana Lopez", "Ben", "Chidi", "Dörte", "Eli"), **options):
    verbs, nouns = ["Internationalise", "Review"], ["authentication", "reconciliation", "docs"]
    rows = [
        {"Key": f"PLATFORM-{1000 + k}", "Task": f"{verbs[k % 2]} {nouns[k % 3]} {k}"}
        | {"Owner": owners[k % len(owners)], "Min (h)": 30, "Max (h)": 50 + k % 2}
        | {"Due": "" if k % 4 else "2027-01-08", "Customer": "Internationales Handelshaus"}
        | {"Area": nouns[k % 3], "Status": "Grooming" if k == 1 else "Open"}
        for k in range(size)
    ]
    return dm.read(rows, **options)


def plan_page(jobs, start="2027-01-04", **options):
    return viz.to_html(dm.plan(jobs, start=start, effort=0.01, **options))


def test_a_phones_first_screen_has_the_risks_the_slip_and_the_names(browser, tmp_path):
    first = dm.plan(sprint(12), start="2027-01-04", people="Ben=50%", effort=0.01)
    with opened(
        browser, tmp_path, plan_page(sprint(12), "2027-01-11", since=first), **PHONE
    ) as page:
        due, since = page.locator("#answer dd").all_inner_texts()[:2]
        assert (due, since[-21:]) == ("3 of 3 are at risk.", "5 working days later.")
        assert page.locator("#person").bounding_box()["y"] < PHONE["height"] / 2
        top, foot = page.inner_text("main").split("For whoever makes the plan")
        assert "Grooming" in top
        assert "--" not in top
        assert ("--where" in foot, "--people Ben=0.5" in foot) == (True, True)


def test_a_link_finds_its_person_on_next_weeks_page(browser, tmp_path):
    with opened(browser, tmp_path, plan_page(sprint(6))) as page:
        page.select_option("#person", label="Dörte")
        link = page.url
    (tmp_path / "report.html").write_text(plan_page(sprint(6, ("Dörte", "Eli"))), encoding="utf-8")
    page = browser.new_page()
    page.goto(link)
    page.wait_for_selector("#only")
    assert page.locator(".queue:visible h3").all_inner_texts() == ["Dörte"]
    page.close()


def test_a_risk_in_a_queue_has_its_reason_and_each_mark_a_key(browser, tmp_path):
    table = "Task,Owner,Days,Status,Due|A,Ana,3-3,Open,2027-01-05|B,Ben,1-2,Blocked,2027-01-08"
    table += "|C,,1-1,Open,"
    with opened(browser, tmp_path, plan_page(read(table))) as page:
        assert page.locator(".queue .reason").all_inner_texts() == [
            "No plan can meet it: the job alone takes too long.",
            "It is blocked.",
        ]
        key = page.inner_text("#queues .key")
        assert [mark for mark in ("'!' marks", "'–' marks", "'Suggested'") if mark not in key] == []


def printed(page):
    """Return the words on paper, and the size of the smallest in points."""
    pdf = page.pdf(format="A4", prefer_css_page_size=True)
    with tempfile.NamedTemporaryFile() as file:
        file.write(pdf)
        file.flush()
        command = ["pdftohtml", "-xml", "-zoom", "3", "-stdout", "-i", file.name]
        xml = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    sizes = re.findall(r'<fontspec [^>]*size="(\d+)"', xml)
    return re.sub("<[^>]*>", " ", xml), min(map(int, sizes)) / 3


@pytest.mark.skipif(not shutil.which("pdftohtml"), reason="Poppler is not installed.")
@pytest.mark.parametrize(
    ("make", "show"), [(plan_page, []), (plan_page, ["Customer", "Area"]), (html_of, ["Area"])]
)
def test_in_print_no_word_breaks_and_no_text_is_tiny(browser, tmp_path, make, show):
    with opened(browser, tmp_path, make(sprint(90, show=show))) as page:
        page.evaluate("document.querySelector('summary')?.click()")
        assert printed(page)[1] >= 6
        page.add_style_tag(content="figure, #drawing { display: none; }")  # They shorten names.
        words = set(re.findall(r"[A-Za-z]+", printed(page)[0]))
    whole = ["Internationalise", "authentication", "reconciliation", "Handelshaus", "PLATFORM"]
    starts = {word[:size] for word in whole for size in range(4, len(word))}
    assert whole[0] in words
    assert words & starts - {"Hand"} == set()


@pytest.mark.skipif(not shutil.which("pdftohtml"), reason="Poppler is not installed.")
def test_a_picture_that_no_paper_holds_gives_way_to_a_note(browser, tmp_path, monkeypatch):
    svg = (
        b'<svg xmlns="http://www.w3.org/2000/svg" width="2000pt" height="400pt" '
        b'viewBox="0 0 2000 400"><text y="20" style="font: 7px serif">Panorama</text></svg>'
    )
    monkeypatch.setattr("viz.page.with_narrow", lambda *_, **__: Picture(svg, ""))
    with opened(browser, tmp_path, plan_page(sprint(3))) as page:
        assert "too large" not in page.inner_text("main")
        text, _ = printed(page)
        assert ("too large" in text, "Panorama" in text) == (True, False)


@pytest.mark.usefixtures("blank_plots")
def test_the_search_finds_what_a_row_shows_and_agrees_after_back(browser, tmp_path):
    (tmp_path / "other.html").write_text("<p>Other")
    (tmp_path / "report.html").write_text(html_of(sprint(60, show=["Area"])), encoding="utf-8")
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    rows = page.locator("#jobs tbody tr")
    for text in ("  platform-1007 ", "PLATFORM-1007 Review", "30–51", "docs"):
        page.fill("#search input", text)
        shown = [" ".join(row.split()).lower() for row in rows.all_inner_texts()]
        assert shown
        assert [row for row in shown if text.strip().lower() not in row] == []
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    page.wait_for_function("document.querySelector('#search input').value")
    page.wait_for_selector("#more")
    assert rows.count() == len(shown)
    page.close()


@pytest.mark.usefixtures("blank_plots")
def test_a_chosen_job_stays_chosen_and_the_graph_scrolls_to_it(browser, tmp_path):
    with opened(browser, tmp_path, dm.Instance(range(1, 61), range(3, 63)), **PHONE) as page:
        page.locator("#jobs tbody tr").last.click()
        page.click("#search input")
        page.fill("#search input", "J6")
        assert page.locator("tr.chosen .name").all_inner_texts() == ["J60"]
        page.click("nav a[href='#graph']")
        box = page.locator("#drawing .chosen").first.bounding_box()
        assert page.evaluate("document.getElementById('drawing').scrollLeft") > 0
        assert 0 < box["x"] + box["width"] / 2 < PHONE["width"]
        assert 0 < box["y"] < PHONE["height"]


OVERHANGS = """() => [...document.querySelectorAll("#drawing .node text")].map(text => {
    let shape = text;
    while (shape.matches("text")) shape = shape.previousElementSibling;
    const [box, room] = [text, shape].map(part => part.getBoundingClientRect());
    return text.textContent.trim() ? box.right - room.right : 0;
})"""


@pytest.mark.parametrize("font", ["DejaVu Sans", "monospace"])
@pytest.mark.parametrize("jobs", [sprint(40), dm.example()], ids=["boxes", "nodes"])
@pytest.mark.usefixtures("blank_plots")
def test_the_graphs_labels_fit_in_a_wider_font(browser, tmp_path, jobs, font):
    style = f"#drawing text {{ font-family: {font}; letter-spacing: 1px; }}</style>"
    with opened(browser, tmp_path, html_of(jobs).replace("</style>", style, 1)) as page:
        assert max(page.evaluate(OVERHANGS)) < 1


SPLIT_WORDS = """() => [...document.querySelectorAll("td.words")].flatMap(cell => {
    const walker = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), split = [];
    for (let text; (text = walker.nextNode()); ) {
        for (const word of text.data.matchAll(/[A-Za-z]+/g)) {
            const range = document.createRange();
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            if (range.getClientRects().length > 1) split.push(word[0]);
        }
    }
    return split;
})"""


@pytest.mark.parametrize("make", [plan_page, html_of])
@pytest.mark.usefixtures("blank_plots")
def test_own_columns_break_no_word_on_a_screen(browser, tmp_path, make):
    html = make(sprint(12, show=["Customer", "Area"]))
    for width in (390, 800, 1280):
        with opened(browser, tmp_path, html, width) as page:
            assert page.evaluate(SPLIT_WORDS) == []
