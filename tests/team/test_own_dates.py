"""A table that is a schedule already is forecast as it stands."""

import pickle
from datetime import date, timedelta

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm

from plans import MONDAY, by_job, read, words
from strategies import DATA, examples

FIRST = date.fromisoformat(MONDAY)
PLAY = (DATA / "inputs" / "own-dates" / "no-links.csv").read_text()


def exact(text, revise=None, reading=None, **options):
    jobs = read(text, spread=0, **reading or {})
    return dm.plan(jobs.revise(revise or {}), **{"start": MONDAY, "drift": 0} | options)


def day(number, week=5):
    """The date of a working day, counted from 0."""
    return str(FIRST + timedelta(7 * (number // week) + number % week))


def table(*jobs, week=5):
    """Each job is its name, owner, first day, duration, and the links in its row."""
    rows = (
        f"{name},{owner},{day(first, week)},{day(first + max(days - 1, 0), week)},{days},{after}"
        for name, owner, first, days, after in jobs
    )
    return "|".join(["Task,Owner,Start,Finish,Days,Predecessors", *rows])


@st.composite
def schedules(draw, kinds=("", " SS", " FF", " FS+2d", " SS-50%", " FS+3ed"), least=0):
    """The links take no heed of the dates, so many overlap or run backwards in time."""
    jobs = []
    for row in range(draw(st.integers(1, 9))):
        firsts = draw(st.sets(st.integers(0, row - 1), max_size=3)) if row else ()
        after = ";".join(f"T{first}{draw(st.sampled_from(kinds))}" for first in firsts)
        owner = draw(st.sampled_from(["", "", "Ana", "Ana", "Ben", "Ana & Ben"]))
        days = draw(st.integers(least if row else 1, 7))
        if not days:  # A milestone's day is over, so it cannot be the night before a start.
            after = after.replace(" SS;", ";").removesuffix(" SS")
        jobs.append((f"T{row}", owner, draw(st.integers(0, 16)), days, after))
    return jobs


@settings(max_examples=examples(120))
@given(schedules(), st.sampled_from([5, 7]), st.integers(0, 9))
def test_a_schedule_gets_its_own_dates_back(jobs, week, days_early):
    # A long job shows which days the table counts.
    jobs = [*jobs, ("Long", "Cy", 0, 8, "")]
    plan = exact(table(*jobs, week=week), start=FIRST - timedelta(days_early))
    ends = {name: day(first + max(days - 1, 0), week) for name, _, first, days, _ in jobs}
    assert by_job(plan, "starts_on") == {name: day(first, week) for name, _, first, _, _ in jobs}
    assert by_job(plan, "done_on") == ends
    assert (plan.own_dates, plan.target) == ("keep", dm.Target(max(ends.values()), 1))


def slipped(jobs, durations):
    """The rules for spans, pair by pair, for plain links that run forwards in time."""
    own = {name: (first, first + days) for name, _, first, days, _ in jobs}
    people = {name: set(filter(None, owner.split(" & "))) for name, owner, *_ in jobs}
    ends = {}
    for name, _, start, _, after in sorted(jobs, key=lambda job: job[2]):
        lags = {first: min(start - own[first][1], 0) for first in filter(None, after.split(";"))}
        is_explained = any(start - own[first][1] <= 1 for first in lags)
        for other, (_, end) in own.items():
            both_unowned = not (people[name] or people[other] or is_explained)
            if end <= start and (people[name] & people[other] or both_unowned):
                lags[other] = 0
        gap = min((start - own[first][1] - lag for first, lag in lags.items()), default=2)
        ready = [ends[first] + lag + (gap if gap <= 1 else 0) for first, lag in lags.items()]
        ends[name] = max(*ready, 0, start if gap > 1 else 0) + durations[name]
    return ends


@settings(max_examples=examples(120))
@given(schedules(kinds=[""], least=1), st.data())
def test_a_slip_or_a_gain_is_passed_on_as_the_rules_say(jobs, data):
    firsts = sorted(job[2] for job in jobs)
    jobs = [(*job[:2], first, *job[3:]) for job, first in zip(jobs, firsts, strict=True)]
    durations = {job[0]: data.draw(st.integers(1, 12)) for job in jobs}
    plan = exact(table(*jobs), revise={name: (days, days) for name, days in durations.items()})
    assert by_job(plan, "done_by") == pytest.approx(slipped(jobs, durations))


@settings(max_examples=examples(25))
@given(schedules(), st.sampled_from([5, 7]), st.sampled_from(["csv", "xlsx", "json"]), st.data())
def test_a_written_plan_restores_the_own_dates(tmp_path_factory, jobs, week, form, data):
    text = table(*jobs, week=week)
    if data.draw(st.booleans()):  # The durations are then work.
        text = text.replace("Days", "Hours", 1)
    plan = exact(text, revise={"T0": (9, 9)})
    plan.write(path := tmp_path_factory.mktemp("plan") / f"plan.{form}")
    for queues in ("as-listed", None):
        again = dm.plan(dm.read(path), start=MONDAY, queues=queues)
        assert (again.target, by_job(again, "done_on")) == (plan.target, by_job(plan, "done_on"))


def test_the_forecast_dates_of_a_free_plan_are_no_own_dates(tmp_path):
    exact(PLAY, own_dates="ignore").write(tmp_path / "plan.csv")
    again = dm.plan(dm.read(tmp_path / "plan.csv"), start=MONDAY)
    assert (again.own_dates, again.target, again.assumptions) == ("ignore", None, [])


def test_the_first_screen_has_the_own_end_its_chance_and_the_meaning():
    plan = dm.plan(read(PLAY, spread="20%"), start="2027-03-01")
    # A sum of symmetric durations, times a factor whose median is 1.
    assert plan.target.chance == pytest.approx(0.5, abs=0.02)
    for text in ("The table ends on Tue 30 Mar", "to finish in working days", "--own-dates ignore"):
        assert text in words(plan).partition(" # ")[0]
    assert "row order" not in words(plan)
    assert pickle.loads(pickle.dumps(plan)).to_dict() == plan.to_dict()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"own_dates": "ignore"}, "--own-dates keep"),
        ({"queues": "as-listed"}, "--own-dates keep"),
        ({"reading": {"not_before": "Start"}}, "only as not-before dates"),
    ],
)
def test_a_free_plan_says_that_it_is_one(options, said):
    plan = exact(PLAY, **options)
    assert (plan.own_dates, plan.target) == ("ignore", None)
    assert said in plan.assumptions[0]


def test_four_in_five_jobs_must_have_a_start():
    one_undated = PLAY.replace("2027-03-08,2027-03-11", ",")
    assert "no date" in exact(one_undated).warnings[0]
    two_undated = one_undated.replace("2027-03-12,2027-03-25", ",")
    assert "which 3 of 5 jobs have" in exact(two_undated).assumptions[0]
    assert exact(two_undated, own_dates="keep").end.done_on == "2027-03-30"


def test_a_link_from_a_job_without_dates_still_holds():
    text = table(*((f"T{n}", "", 0, 1, "Permit") for n in range(4))) + "|Permit,,,,3,"
    assert exact(text).end.done_by == 4


@pytest.mark.parametrize(
    ("text", "meaning", "end", "warned"),
    [
        ("Task,Start,Days|A,@07,3|B,@07,4", "working days", 12, ""),
        ("Task,Start,Days|A,@09,3|B,@07,4", "working days", 11, ""),
        ("Task,Start,Duration|A,@07,3", "working days", 11, "--unit"),
        ("Task,Start,Hours|A,@07,8|B,@07,16", "work,", 11, ""),
        ("Task,Start,Hours|A,@09,8|B,@07,8", "work,", 9, ""),
        ("Task,Start,End,Hours|A,@04,@04,6|B,@04,@04,6", "work,", 5, ""),
        ("Task,Start,End,Effort|A,@04,@12,40", "working days", 12, "--unit"),
        ("Task,Start,Due,Story points|A,@04,@12,3", "working days", 12, "--point"),
        ("Task,Start,End,Weeks|A,@06,@20,2", "without the finish day", 19, ""),
        ("Task,Start,End,Calendar days|A,@04,@17,14", "calendar days", 17, ""),
        ("Task,From,To|A,@09,@10|B,@11,@17", "working days", 17, ""),
        ("Vorgang;Anfang;Ende;Dauer|A;04.01.27;15.01.27;10 Tage", "working days", 15, ""),
    ],
)
def test_what_the_durations_mean(text, meaning, end, warned):
    plan = exact(text.replace("@", "2027-01-"))
    assert meaning in plan.assumptions[0]
    assert plan.end.done_on == f"2027-01-{end:02}"
    assert [warned in text for text in plan.warnings] == ([True] if warned else [])


@pytest.mark.parametrize("days", [",Days", ""])
def test_a_table_that_counts_the_holidays_gets_its_dates_back(days):
    text = f"Task,Start,End{days}|A,2027-01-04,2027-01-08{days and ',4'}"
    plan = exact(text, holidays="2027-01-06")
    assert (plan.end.done_on, plan.warnings) == ("2027-01-08", [])


def test_a_wait_among_working_days_keeps_its_dates():
    rows = "A,2027-01-04,2027-01-06,3 days,|Dry,{},2027-01-10,4 edays,A|"
    rows += "B,2027-01-11,2027-01-11,1 day,Dry"
    for first in ("2027-01-06", "2027-01-07"):
        text = "Task,Start,Finish,Duration,Predecessors|" + rows.format(first)
        plan = exact(text)
        assert [*by_job(plan, "done_on").values()] == ["2027-01-06", "2027-01-10", "2027-01-11"]
        assert (plan.jobs[1].starts_on, plan.warnings) == (first, [])


def test_the_users_week_wins_over_calendar_days():
    plan = exact(table(("A", "", 0, 7, ""), week=7), workdays="Mon-Fri")
    assert (plan.end.done_on, "longer than" in plan.warnings[0]) == ("2027-01-12", True)


def test_work_yields_to_the_links_and_keeps_the_order_of_the_starts():
    rows = "C,Ana,2027-01-06,1,|A,Ana,2027-01-04,8,B|B,Ana,2027-01-05,8,"
    assert exact(f"Task,Owner,Start,Hours,After|{rows}").queues == {"Ana": ["B", "A", "C"]}


def test_a_job_in_progress_does_not_wait_for_an_earlier_one_of_its_owner():
    rows = "A,Ana,2027-01-04,2027-01-08,5,0%|B,Ana,2027-01-11,2027-01-14,4,50%"
    plan = exact(f"Task,Owner,Start,End,Days,% done|{rows}", start="2027-01-13")
    assert by_job(plan, "done_by") == {"A": 5, "B": 2}
    assert "not started, though their dates have passed" in plan.warnings[0]
    assert ": A." in plan.warnings[0]


def test_overlapping_jobs_are_no_steps_of_a_queue(tmp_path):
    text = table(("A", "Ana", 0, 5, ""), ("B", "Ana", 1, 2, ""), ("C", "Ana", 5, 1, "B"))
    first = exact(text)
    assert nx.to_dict_of_lists(first.graph()) == {"A": [], "B": ["C"], "C": []}
    second = exact(text, revise={"A": (7, 7)}, since=first.to_dict())
    assert (second.changes.slip, second.changes.revised, second.changes.moved) == (2, ["A"], [])


def test_a_risk_is_blamed_on_the_schedule_and_not_on_every_plan():
    text = table(("A", "Ana", 0, 5, ""), ("B", "Ana", 5, 1, ""))
    (_, job) = exact(text, due={"B": "2027-01-05"}).jobs
    assert job.cause.startswith("No plan that keeps the table's dates can meet it")


def test_phases_of_many_jobs_need_few_links():
    jobs = [(f"T{n}", "", 5 * (n // 500), 5, "") for n in range(1000)]
    assert exact(table(*jobs), revise={"T7": (6, 6)}).jobs[-1].done_by == 11


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("2027-03-02", "the finish, 2027-03-02, is before the start, 2027-03-08"),
        ("2027-02-30", "not a valid date"),
        ("soon", "not a date"),
        ("0027-03-11", "too far"),
    ],
)
def test_a_bad_own_date_names_its_cell_and_the_way_out(cell, cause):
    text = PLAY.replace("2027-03-11", cell)
    with pytest.raises(dm.InputError, match=f"row 3, column 'Finish'.*{cause}.*--own-dates ignore"):
        exact(text)
    assert len(exact(text, own_dates="ignore").jobs) == 5
    with pytest.raises(dm.InputError, match=f"row 3, column 'Finish'.*{cause}"):
        exact(text.replace("Days", "Room"))


def test_keeping_needs_starts_and_no_queues():
    with pytest.raises(dm.InputError, match="needs start dates"):
        exact("Task,Days|A,1", own_dates="keep")
    with pytest.raises(dm.InputError, match="cannot be combined with --as-listed"):
        exact(PLAY, own_dates="keep", queues="as-listed")


def test_ignoring_gives_the_released_plan_for_spans():
    jobs = dm.read(DATA / "inputs" / "teams" / "planned-spans.csv")
    assert dm.plan(jobs, start=MONDAY, own_dates="ignore").end.done_on == "2027-01-20"


def test_a_milestone_without_an_owner_follows_everyones_work():
    text = table(("A", "Ana", 0, 5, ""), ("B", "", 1, 1, ""), ("Launch", "", 4, 0, ""))
    plan = exact(text, revise={"A": (7, 7)})
    assert plan.jobs[-1].done_on == "2027-01-12"
    assert plan.assumptions[1] == "The plan assigns nobody to 1 job with no owner."


def test_a_report_says_that_it_ignores_the_own_dates():
    assert "the table's own dates. This order" in words(dm.analyze(read(PLAY, spread=0.2)))


def test_lags_in_days_need_no_unit_beside_own_dates():
    text = "ID,Name,Begin date,End date,Duration,Predecessors|1,A,2027-01-04,2027-01-05,2,"
    text += "|2,B,2027-01-11,2027-01-11,1,1-FS=P3D"
    plan = exact(text, revise={"A": (3, 3)})
    assert (plan.end.done_on, plan.queues, plan.warnings) == ("2027-01-12", {}, [])
    with pytest.raises(dm.InputError, match="--unit"):
        exact(text, own_dates="ignore")


def test_a_deadline_of_a_group_or_of_a_few_jobs_is_no_finish():
    rows = (
        "1,All,,,2027-03-01|1.1,A,2027-01-04,5,|1.2,B,2027-01-04,5,|1.3,C,2027-01-04,5,2027-02-01"
    )
    assert exact(f"WBS,Task,Start,Days,Due|{rows}").target == dm.Target("2027-01-08", 1)


def test_a_week_of_seven_days_is_on_the_first_screen():
    assert "week has 7 working days" in exact(table(("A", "", 0, 7, ""), week=7)).assumptions[1]


@pytest.mark.parametrize(("start", "is_past"), [("2027-01-08", False), ("2027-01-11", True)])
def test_dates_have_passed_from_the_morning_after_the_finish(start, is_past):
    assert bool(exact(table(("A", "", 0, 5, "")), start=start).warnings) == is_past


@pytest.mark.parametrize("others", [0, 9])
def test_jobs_that_change_over_at_noon_get_their_dates_back(others):
    """Whether most rows seem to count their last day or not."""
    rows = ["A,@04,@05,1.5,", "B,@05,@07,2,A", "C,@07,@14,5,B", "M,@14,@14,0,C"]
    rows += [f"T{n},@04,@05,2," for n in range(others)]
    plan = exact("|".join(["Task,Start,End,Days,After", *rows]).replace("@", "2027-01-"))
    assert [job.done_on[-2:] for job in plan.jobs[:4]] == ["05", "07", "14", "14"]
    assert (plan.target.chance, plan.warnings) == (1, [])
