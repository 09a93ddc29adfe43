"""What `--since` says has changed, why the end moved, and which options it takes over."""

import io
import json
import sys
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
import viz

from plans import MONDAY, planned, read, words
from strategies import DATA

WEEKS = DATA / "inputs" / "weeks"
CASES = json.loads((WEEKS / "expected.json").read_text(encoding="utf-8"))
NEXT_MONDAY = "2027-01-11"
EXACT = ["--spread", "0%", "--drift", "0"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_sample_weeks(run, case):
    since = []
    for earlier in case.get("since", []):
        made = run("plan", WEEKS / earlier["file"], *earlier["options"], *since, "-o", "last.json")
        assert made.status == 0
        since = ["--since", "last.json"]
    command = ["plan", WEEKS / case["file"], *case["options"], *since]
    plan, text = json.loads(run(*command, "--json").out), " ".join(run(*command).out.split())
    assert plan["waiting"] == case.get("waiting", [])
    assert {key: plan["changes"][key] for key in case.get("changes", {})} == case.get("changes", {})
    if "main_cause" in case:
        main = max(plan["changes"]["causes"], key=lambda cause: cause["days"])
        assert main["names"] == [case["main_cause"]]
    assert [word for word in case.get("says", []) if word not in text[: text.index(" # ")]] == []
    assert [word for word in case.get("never_says", []) if word in text] == []


@pytest.mark.parametrize("first_goal", ["value", "finish"])
def test_a_clearly_worse_plan_is_not_kept(run, first_goal):
    options = ["--people", "Jonas Müller=50%", "--holidays", "DE-BY", "--hours-per-day", "6"]
    options += ["--weight", "Priority", "--scale", "Highest=5,High=4,Medium=3,Low=2,Lowest=1"]
    options += ["--away", "Mei Chen=2027-01-14..2027-01-15"]
    run(
        "plan",
        WEEKS / "sticky-1.csv",
        "--start",
        MONDAY,
        *options,
        "--goal",
        first_goal,
        "-o",
        "last.json",
    )
    second = ["plan", WEEKS / "sticky-2.csv", "--start", NEXT_MONDAY, "--goal", "finish", "--json"]
    second += ["--where", "Summary!=Webhook retries"]
    kept, fresh = (
        json.loads(run(*second, *more).out) for more in (["--since", "last.json"], options)
    )
    assert kept["end"]["done_by"] <= 1.03 * fresh["end"]["done_by"]


def test_lateness_within_a_tenth_is_no_reason_to_keep_a_costly_plan():
    table = "Job,Hours,Weight,Due|Late,400-400,1,2027-01-04|Small,8-8,{},"
    first = planned(table.format(0.001))
    assert first.order == ["Late", "Small"]
    # The search itself would never give up lateness, so offer it the cheaper order.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            "dominance.team.search.annealing.Search.improved",
            lambda _, seeds, *rest: seeds[0]._replace(order=np.array([1, 0])),
        )
        assert planned(table.format(50), since=first).order == ["Small", "Late"]


def test_queues_that_were_only_listed_are_not_kept_for_that_alone():
    table = "Job,Hours|Long,40-40|Short,1-1"
    assert planned(table, since=planned(table, queues="as-listed")).order == ["Short", "Long"]


@pytest.mark.parametrize("has_since", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_hint_for_an_earlier_end_gives_what_it_says(seed, has_since):
    random = np.random.default_rng(seed)
    rows = [f"S{n},{hours}-{hours + 4}," for n, hours in enumerate(random.integers(4, 12, 14))]
    rows += ["Long,60-70,", "Overdue,1-1,2027-01-01" if seed % 2 else "Tiny,1-1,"]
    table, options = "|".join(["Job,Hours,Due", *rows]), {"people": 3}
    if has_since:
        options["since"] = planned(table, start="2026-12-28", people=3)
    hint = planned(table, **options).sooner_end
    assert planned(table, goal="finish", **options).end.done_on <= hint.done_on


def changes(old, new, **options):
    return planned(new, since=planned(old), **options).changes


HEADER = "ID,Job,Owner,Days,Status"


@pytest.mark.parametrize(
    "keys", [("1", "2", "3"), ("1.1", "1.2", "1.3"), ("Task 1", "Task 2", "Task 3"), ("", "", "")]
)
def test_repeated_names_are_told_apart_when_the_rows_are_renumbered(keys):
    old = HEADER + "|{},Test,Ana,1-1,|{},Test,Ben,2-2,|{},Ship,Ben,3-3,".format(*keys)
    found = changes(old, HEADER + "|{},Test,Ben,2-2,|{},Ship,Ben,3-3,".format(*keys))
    assert (found.gone, found.added, list(found.edits), found.moved) == (["Test"], [], [], [])


def test_a_name_that_loses_its_group_is_the_same_job():
    table = "WBS,Job,Days,Status|1,Wall,,|1.1,Build,1-1,|1.2,Test,2-2,{}"
    table += "|2,Roof,,|2.1,Tile,1-1,|2.2,Test,3-3,"
    found = changes(table.format(""), table.format("Done"))
    assert (found.finished, found.gone, found.added, list(found.edits)) == (
        ["Wall: Test"],
        [],
        [],
        [],
    )


@pytest.mark.parametrize(
    ("key", "row", "is_the_same"),
    [
        ("2", "Roofing,Ana,5-5", True),
        ("2", "Cover it,Ana,3-3", True),
        ("2", "Paint,Ana,5-5", False),
        ("APP-2", "Paint,Ana,5-5", True),
        ("4711", "Paint,Ana,5-5", True),
    ],
)
def test_a_new_name_under_an_old_key(key, row, is_the_same):
    table = f"ID,Job,Owner,Days|1,Dig,Ana,1-1|{key},"
    found = changes(table + "Roof,Ana,3-3", table + row)
    assert (found.gone == []) == (found.added == []) == is_the_same


def test_each_change_is_called_what_it_is():
    header = "Key,Job,Owner,Days,Status,Due"
    old = [f"K-{n},{name},Ana,1-2,Open," for n, name in enumerate("ABCDEFG")]
    new = ["K-0,A,Ana,1-2,Done,", "K-1,B,Ana,1-2,Cancelled,", "K-2,C,Ana,,Open,"]
    new += ["K-4,E,Ana,3-4,Open,", "K-5,F,Ben,1-2,Open,", "K-6,G,Ana,1-2,Open,2027-02-01"]
    text = words(planned("|".join([header, *new]), since=planned("|".join([header, *old]))))
    assert (
        "Finished A. Dropped B. Left out C: still in the table, but not in this plan. "
        "Gone D: no longer in the table. New estimate E: from 1–2 d to 3–4 d. "
        "New due date G: from none to 1 Feb. Moved F: from Ana to Ben."
    ) in text
    assert "1 finished (1 to 2 d), 1 cancelled (1 to 2 d), 1 without an estimate" in text


def test_a_job_is_finished_though_a_filter_or_an_option_takes_it_out():
    table = "Job,Days,Status|A,1-2,{}|B,1-2,Open"
    first = planned(table.format("Open"))
    for jobs in (
        read(table.format("Done"), where="Status=Open"),
        read(table.format("Open")).without(["A"]),
    ):
        found = dm.plan(jobs, start=MONDAY, since=first).changes
        assert (found.finished, found.gone, found.left_out) == (["A"], [], [])


def test_another_unit_is_no_change():
    table = "Job,Estimate,After|A,2d-2d,|B,{},A FS+1d"
    found = changes(table.format("1d-1d"), table.format("8h-8h"))
    assert (list(found.edits), found.slip, found.causes) == ([], 0, [])


BASE = "Job,Owner,Days,Status,After,Not before|Big,Ana,5-5,,,|Small,Ana,1-1,,,|Side,Ben,2-2,,,"


@pytest.mark.parametrize(
    ("old", "new", "options", "causes"),
    [
        ("", "", {"people": "Ana=50%"}, [("people and calendar", 6, ["Ana"])]),
        ("", "", {"holidays": "2027-01-05"}, [("people and calendar", 1, [])]),
        ("Big,Ana,5-5,", "Big,Ana,5-5,Cancelled", {}, [("work dropped", -4, ["Big"])]),
        ("Big,Ana,5-5,", "Big,Ana,5-5,Blocked", {}, [("work blocked", -4, ["Big"])]),
        ("|Side", "|New,Ana,9-9,,,|Logo,Ben,3-3,,,|Side", {}, [("work added", 9, ["New"])]),
        ("Side,Ben,2-2,,", "Side,Ben,2-2,,Big", {}, [("links and dates", 2, ["Side"])]),
        ("5-5", "8-8", {}, [("new estimates", 3, ["Big"])]),
        ("1-1,", "1-1,Done", {"start": "2027-01-07"}, [("progress", 2, ["Big"])]),
    ],
)
def test_one_change_is_its_own_cause(old, new, options, causes):
    found = changes(BASE, BASE.replace(old, new), **options)
    assert found.causes == [dm.Cause(*cause) for cause in causes]


def test_the_new_order_has_the_days_that_it_wins_back():
    table = "Job,Days|A,4-4|B,4-4"
    found = planned(table, people=2, since=planned(table)).changes
    assert [(cause.cause, cause.days) for cause in found.causes] == [("new order", -4)]


def test_someone_whose_own_jobs_are_all_blocked_still_does_others():
    table = "Job,Owner,Days,Status|A,Ana,5-5,Open|B,Ben,1-1,Blocked|C,,5-5,Open"
    table += "|D,Ana or Ben,1-1,Blocked"
    second = planned(table, since=planned(table))
    assert (second.changes.causes, second.waiting_jobs[1].people) == ([], [])


def test_someone_who_has_finished_all_their_own_jobs_is_missed():
    table = "Job,Owner,Days,Status|A,Ana,5-5,Open|B,Ben,1-1,{}|C,,5-5,Open"
    second = planned(table.format("Done"), since=planned(table.format("Open")))
    assert "People who own no open job are no longer in the team: Ben." in words(second)


def test_days_off_that_are_over_need_not_be_given_again():
    table = "Job,Owner,Days|A,Ana,5-5"
    first = planned(table, away="Ana=2027-01-04..2027-01-08")
    assert planned(table, start=NEXT_MONDAY, away="none", since=first).changes.causes == []


EDITS = ["same"] * 3 + [
    "done",
    "cancelled",
    "deleted",
    "unestimated",
    "blocked",
    "longer",
    "begun",
    "handed",
    "linked",
]


@settings(max_examples=max(settings().max_examples // 3, 1))
@given(st.data())
def test_every_job_is_accounted_for_and_the_causes_add_up(data):
    """The rows are numbered anew each week."""
    size = data.draw(st.integers(2, 7))
    rows = []
    for n in range(size):
        after = data.draw(st.none() | st.integers(0, n - 1)) if n else None
        days = data.draw(st.sampled_from([1, 1, 2, 5]))
        rows.append(
            {
                "Job": f"Job {n}",
                "Owner": data.draw(st.sampled_from(["Ana", "Ben", ""])),
                "Days": f"{days}-{days + n % 2}",
                "Status": "Open",
                "% done": "",
                "After": "" if after is None else f"Job {after}",
            }
        )

    def plan(rows, **options):
        numbered = [{"ID": n + 1, **row} for n, row in enumerate(rows)]
        return dm.plan(dm.read(numbered), effort=0.02, **options)

    first = plan(rows, start=MONDAY, people=["Ana", "Ben"])
    edits = {row["Job"]: data.draw(st.sampled_from(EDITS)) for row in rows}
    cells = {
        "done": {"Status": "Done"},
        "cancelled": {"Status": "Won't do"},
        "unestimated": {"Days": ""},
        "blocked": {"Status": "Blocked"},
        "longer": {"Days": "9-11"},
        "handed": {"Owner": "Cy"},
        "begun": {"% done": "50%", "Status": "Doing"},
        "linked": {"After": "Fresh"},
    }
    today = [
        row | cells.get(edits[row["Job"]], {}) for row in rows if edits[row["Job"]] != "deleted"
    ]
    today.insert(0, rows[0] | {"Job": "Fresh", "Days": "3-7"})
    start = date(2027, 1, 4) + timedelta(data.draw(st.sampled_from([0, 2, 7])))
    if set(edits.values()) == {"deleted"}:
        with pytest.raises(dm.InputError, match="another table"):
            plan(today, start=start, since=first)
        return
    second = plan(today, start=start, since=first)
    found = second.changes

    def edited(*kinds):
        return sorted(name for name, edit in edits.items() if edit in kinds)

    assert sorted(found.finished) == edited("done", "deleted")
    assert (sorted(found.gone), sorted(found.dropped)) == (edited("deleted"), edited("cancelled"))
    assert (sorted(found.left_out), found.revised) == (edited("unestimated"), edited("longer"))
    accounted = [*found.finished, *found.dropped, *found.left_out, *second.order, *second.waiting]
    assert (sorted(accounted), found.added) == (sorted([*edits, "Fresh"]), ["Fresh"])
    days = np.busday_count(*sorted([first.end.done_on, second.end.done_on]))
    assert sum(cause.days for cause in found.causes) == found.slip
    assert abs(found.slip) == days
    may_have = {
        "new estimates": edited("longer"),
        "work blocked": found.blocked,
        "people and calendar": edited("handed"),
    }
    assert [cause for cause in found.causes if may_have.get(cause.cause) == []] == []


@pytest.fixture
def weekly(run, tmp_path):
    """Run the weekly command, and return the plan that it leaves."""
    (tmp_path / "t.csv").write_text("Job,Owner,Hours,Rank\nA,Ana,16,Hi\nB,Ben,8,Lo\nC,,8,Lo")
    last = tmp_path / "last.json"

    def plan(*options, start=NEXT_MONDAY):
        since = ["--since", last] * last.exists()
        outcome = run(
            "plan", "t.csv", "--start", start, "--effort", "0.1", *since, "-o", last, *options
        )
        assert outcome.status == 0, outcome.err
        return json.loads(last.read_text()) | {"text": " ".join(outcome.out.split())}

    return plan


def test_the_options_are_remembered_and_can_be_cleared(weekly):
    options = [*EXACT, "--weight", "Rank", "--scale", "Hi=3,Lo=1", "--hours-per-day", "4"]
    options += ["--people", "Ana=50%,Cy", "--workdays", "Mon-Sat", "--holidays", "2027-01-12"]
    options += ["--away", "Ben=2027-01-11..2027-01-13", "--goal", "finish", "--law", "pert"]
    first, second = weekly(*options, start=MONDAY), weekly()
    assert second["basis"] == first["basis"] | {"start": NEXT_MONDAY}
    assert second["options"] == first["options"]
    assert [job["weight"] for job in second["jobs"]] == [3, 1, 1]
    assert "Kept from the last plan: --weight Rank --spread 0%" in second["text"]

    keys = [*(word for word in options if word.startswith("--"))]
    third = weekly(*(word for key in keys for word in (key, "none")))
    assert third["options"] == {"weight": "none"}
    assert (third["basis"]["people"], third["basis"]["day"]) == ({"Ana": 1, "Ben": 1}, 8)
    assert "No longer used: --weight Rank" in third["text"]


def test_a_filter_is_not_remembered_and_loses_nobodys_days_off(weekly):
    weekly("--away", "Ben=2027-01-20", start=MONDAY)
    assert list(weekly("--where", "Owner=Ana")["queues"]) == ["Ana"]
    assert weekly()["basis"]["away"] == {"Ben": [["2027-01-20", "2027-01-20"]]}


def test_an_error_says_that_an_option_was_remembered(run, weekly, tmp_path):
    weekly("--people", "2")
    (tmp_path / "t.csv").write_text("Job,Owner,Hours\nA,Ana,1\nB,Ben,1\nC,Cy,1")
    assert "The earlier plan has --people 2." in run("plan", "t.csv", "--since", "last.json").err


def test_an_error_about_a_spreadsheet_does_not_blame_the_spread(run, weekly):
    weekly("--spread", "10%")
    assert "earlier plan" not in run("plan", "spreadsheet.csv", "--since", "last.json").err


def test_running_it_twice_loses_nothing(weekly):
    weekly(start=MONDAY)
    once = weekly()
    assert (once["changes"]["slip"], weekly()) == (5, once)
    next_week = weekly(start="2027-01-18")
    assert next_week["compared_with"]["start"] == NEXT_MONDAY
    assert "compared_with" not in next_week["compared_with"]


@pytest.mark.parametrize("people", [None, 4, "any", "Ana=50%,Cy", "Dev=2,Ana=any", '"Ana, Dev"'])
def test_a_plan_without_options_has_its_basis(people):
    table = 'Job,Owner,Hours|A,Ana,1-2|B,Dev,1-2|C,,1-2|D,"Ana, Dev",1-2'
    options = {"workdays": "Tue-Sat", "holidays": "US", "away": "Ana=2027-01-06", "drift": 0.2}
    first = dm.plan(
        read(table, hours_per_day=6), start=MONDAY, people=people, goal="finish", **options
    )
    older = {key: value for key, value in first.to_dict().items() if key != "options"}
    second = dm.plan(read(table, hours_per_day=6), start=MONDAY, since=older)
    assert second.basis == first.basis
    assert second.changes.earlier_options["hours_per_day"] == 6


def test_the_old_file_stays_if_the_output_fails(run, weekly, tmp_path, monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise BrokenPipeError

    weekly(start=MONDAY)
    before = (tmp_path / "last.json").read_bytes()
    monkeypatch.setattr(sys, "stdout", Closed())
    outcome = run(
        "plan", "t.csv", "--start", NEXT_MONDAY, "--since", "last.json", "-o", "last.json"
    )
    assert (outcome.status, (tmp_path / "last.json").read_bytes()) == (141, before)
    assert "last.json was not replaced" in outcome.err


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("link", ["", "FS+2h", "SS+1h"])
def test_the_files_of_phases_grow_with_the_jobs_and_read_back(tmp_path, ending, link):
    rows = ["WBS,Task,Hours,After"]
    for phase in (1, 2, 3):
        rows.append(f"{phase},Phase {phase},,{f'{phase - 1}{link}' * (phase > 1)}")
        for n in range(1, 131):
            name = "Group 1" if (phase, n) == (1, 1) else f"Job {phase}-{n}"
            rows.append(f"{phase}.{n},{name},1-{2 + n % 3},{f'{phase}.{n - 1}' * (n % 9 == 0)}")
    first = planned("|".join(rows), people=9, effort=0.01)
    assert sum(len(row["depends_on"]) for row in first.to_dict()["table"]) < 390
    first.write(path := tmp_path / f"plan.{ending}")
    jobs = dm.read(path)
    assert (jobs.take(jobs.rows_of(first._table.names)), jobs.warnings) == (first._table, ())
    again = dm.plan(jobs, start=MONDAY, queues="as-listed")
    assert (again.queues, again.end) == (first.queues, first.end)


def test_a_workbook_has_hours_for_a_trackers_seconds(tmp_path):
    table = "Job,Estimate (s),Remaining (s),After|A,92160-138240,57600,|B,300-300,,A FS+1d"
    first = planned(table)
    first.write(path := tmp_path / "plan.xlsx")
    header, *rows = openpyxl.load_workbook(path).active.values
    assert [row[header.index("lower (h)")] for row in rows] == [25.6, "5 min"]
    again = dm.plan(dm.read(path), start=MONDAY, queues="as-listed")
    assert again.end.done_by * 3600 == pytest.approx(first.end.done_by)


@pytest.mark.parametrize(("start", "first_day", "last_day"), [(MONDAY, 4, 5), (NEXT_MONDAY, -1, 0)])
def test_a_fridays_due_date_is_not_drawn_on_mondays_line(start, first_day, last_day):
    ax = viz.plot_plan(planned("Job,Days,Due|A,9-9,2027-01-08", start=start))
    (mark,) = (line for line in ax.lines if line.get_label().startswith("Due"))
    assert first_day < mark.get_xdata()[0] < last_day


def test_the_chart_warns_of_letters_that_no_font_has(run, tmp_path):
    (tmp_path / "t.csv").write_text("Job,Owner,Days\nA,\U00013000\U0001d2e0,1-2", encoding="utf-8")
    assert "No installed font has" in run("plan", "t.csv", "--plot", "p.png").err
    assert "font" not in run("plan", "t.csv", "--plot", "p.svg").err
