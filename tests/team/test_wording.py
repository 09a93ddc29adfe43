"""The sentences of a plan. Each is a claim, so each is held against a case worked out by hand."""

import re

import pytest

import dominance as dm

from plans import MONDAY, planned, read, words

HOURS = "Task,Owner,Min (h),Max (h)"


def test_a_date_at_risk_is_named_with_its_person_and_chance():
    plan = planned(f"{HOURS},Due|A,Ana,0,32,2027-01-04|B,Ben,1,1,")
    assert re.search(
        r"At risk A \(Ana\), due Mon 4 Jan: 2[45]% chance of being on time\.", words(plan)
    )
    assert "At risk A, due Mon 4 Jan" in words(planned(f"{HOURS},Due|A,Ana,0,32,2027-01-04"))


@pytest.mark.parametrize(
    ("dues", "sentence"),
    [
        ([9], "The only one is at least 85% sure to be met."),
        ([0], "The only one is under 1% sure to be met."),
        ([1.5], "The only one is less than 85% sure to be met."),
        ([9, 9], "Both are at least 85% sure to be met."),
        ([9, 9, 9], "All 3 are at least 85% sure to be met."),
        ([0, 0], "None of 2 is at least 85% sure to be met."),
        ([9, 0], "1 of 2 is at least 85% sure to be met."),
        ([9, 9, 0], "2 of 3 are at least 85% sure to be met."),
    ],
)
def test_the_safe_due_dates_are_counted(dues, sentence):
    jobs = dm.Instance([1] * 3, [2] * 3)
    plan = dm.plan(jobs, due=dict(zip(jobs.names, dues, strict=False)), effort=0.1)
    assert f"Due dates {sentence}" in words(plan)


def test_what_is_not_listed_is_counted():
    assert "… and 2 more people;" in words(planned(f"{HOURS}|A,,1,2", people=32))
    assert "more people" not in words(planned(f"{HOURS}|A,,1,2", people=30))
    assert "… and 3 more;" in words(dm.plan(dm.Instance([1] * 43, [1] * 43)))
    assert "more;" not in words(dm.plan(dm.Instance([1] * 40, [1] * 40)))


@pytest.mark.parametrize(
    "options",
    [
        {"away": {"Ana": [(MONDAY, "2027-01-08")]}},
        {"holidays": [MONDAY]},
        {"due": {"A": MONDAY}},
        {"not_before": {"A": "2027-02-01"}},
    ],
)
def test_a_plan_without_a_unit_warns_that_it_ignores_dates(options):
    plan = planned("Task,Owner,Min,Max|A,Ana,2,2", **options)
    assert (plan.end.done_by, plan.jobs[0].chance) == (2, None)
    assert "ignores the dates that you gave" in plan.warnings[0]


@pytest.mark.parametrize(
    ("table", "sentence"),
    [
        (f"{HOURS}|A,Ana,8,8", "All done on Mon 4 Jan, if every estimate is exact."),
        ("Task,Owner,Min,Max|A,Ana,8,8", "All done at 8, if every estimate is exact."),
        (f"{HOURS}|A,Ana,8,8", "Start with A."),
        (f"{HOURS}|A,Ana,8,8|B,Ben,1,1", "Start with Ana: A. Ben: B."),
        # The finishes are 1 and 4, and in row order 3 and 4.
        (
            f"{HOURS}|A,Ana,3,3|B,Ana,1,1",
            "is 29% shorter than in your row order. No plan can shorten it.",
        ),
        (
            f"{HOURS}|A,Ana,1,1|B,Ana,3,3",
            "until a job is done is about the same as in your row order.",
        ),
    ],
)
def test_the_first_screen(table, sentence):
    assert sentence in words(planned(table))


@pytest.mark.parametrize(("drift", "percent"), [(0.04, "4.1"), (0.4, "49"), (1, "172")])
def test_the_note_says_how_much_the_drift_adds_one_time_in_six(drift, percent):
    """A job of just 100 h misses a due time that much later about one time in six."""
    plan = planned(f"{HOURS}|A,Ana,100,100", drift=drift, due={"A": 100 + float(percent)})
    assert 1 - plan.jobs[0].chance == pytest.approx(1 / 6, abs=0.01)
    text = words(plan)
    assert f"--drift {drift}, about one time in six, all jobs take at least {percent}% long" in text
    assert "This allows for the estimates being all too low or all too high." in text


def test_without_a_drift_one_more_end_allows_for_the_usual_one():
    """Ten days become 10 e^(0.4 · 1.036) = 15.1 at the 85 % level. Only the note says "drift"."""
    screen, notes = words(planned(f"{HOURS}|A,Ana,80,80")).split(" Notes ")
    assert "or all too high. Allowing for that, it is 85% sure by Mon 25 Jan." in screen
    assert "drift" not in screen
    assert "For the last figure under 'All done', it also multiplies all durations" in notes
    assert "At --drift 0.4, about one time in six, all jobs take at least 49% longer." in notes


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ("A,Ana,8,8,|B,Ben,8,8,A", {}, "Dependencies and dates: 1 working day later"),
        ("A,Ana,8,8,|B,Ben,8,8,", {"people": "Ben=50%"}, "People, calendar or forecast options: 1"),
    ],
)
def test_the_cause_of_a_slip_is_named_in_plain_words(rows, options, cause):
    first = planned(f"{HOURS}|A,Ana,8,8|B,Ben,8,8")
    text = words(planned(f"{HOURS},After|{rows}", since=first, **options))
    assert "End date Since the plan of Mon 4 Jan, the end has moved from Mon 4 Jan to Tue 5" in text
    assert f"Why {cause}" in text


def test_one_job_has_no_order_to_compare():
    assert "How good" not in words(planned(f"{HOURS}|A,Ana,1,2"))


def test_the_gain_is_told_in_the_goals_words():
    table = f"{HOURS}|A,,1,1|B,,1,1|C,,2,2"
    assert "The expected time until all is done is 33% shorter" in words(
        planned(table, people=2, goal="finish")
    )


@pytest.mark.parametrize(("people", "has_others"), [(8, False), (9, True)])
def test_the_first_screen_says_if_it_leaves_people_out(people, has_others):
    rows = "|".join(f"T{number},P{number},1,2" for number in range(people))
    assert ("For the others, see below." in words(planned(f"{HOURS}|{rows}"))) == has_others


@pytest.mark.parametrize(("first", "is_marked"), [("1,1", True), ("5,9", False)])
def test_the_mark_of_a_settled_place_is_explained_if_any_job_has_it(first, is_marked):
    plan = planned(f"{HOURS}|A,Ana,{first}|B,Ana,4,8|C,Ana,6,7")
    assert ("'*' marks a job that belongs in this place" in words(plan)) == is_marked


def test_the_due_dates_of_blocked_jobs_count():
    table = "Key,Task,Owner,Days,Status,Due,After|K-1,A,Ana,1-1,Open,2027-01-29,"
    plan = planned(f"{table}|K-2,B,Ben,2-2,Blocked,2027-01-05,|K-3,C,Ana,1-1,Open,2027-01-08,B")
    assert plan.waiting_jobs == [
        dm.WaitingJob("B", "K-2", ["Ben"], "2027-01-05", None),
        dm.WaitingJob("C", "K-3", ["Ana"], "2027-01-08", "B"),
    ]
    for sentence in (
        "The forecast excludes 1 blocked job, and 1 job waiting for blocked work.",
        "1 of 3 is at least 85% sure to be met. Blocked work puts 2 at risk.",
        "At risk B (Ben), due Tue 5 Jan: no forecast. It is blocked.",
        "– K-3 8 Jan ! no date C (waits for B)",
        "C (K-3, Ana, due Fri 8 Jan). It waits for B, which is blocked.",
    ):
        assert sentence in words(plan)


LEAVE = {"away": "Ana=2027-01-04..2027-01-22"}


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ("A,Ben,1,1,,|Z,Ana,8,8,A,", LEAVE, "Ana is away for 15 working days before it is done."),
        ("A,Ana,8,8,,|Z,Ben,1,1,A,", LEAVE, "Ana is away for 15 working days before A is done."),
        (
            "Z,Ana,16,16,,",
            {"people": "Ana=25%"},
            "Ana works 25% of the time, which adds 6 working days to it.",
        ),
        (
            "A,Ben,1,1,,|B,Cy,1,1,A FS+9d,|Z,Ana,1,1,B,",
            {},
            "Before it, B can start only 9 d after A (Ben) ends.",
        ),
        ("A,Ben,1,1,,2027-01-18|Z,Ana,1,1,A,", {}, "Before it, A cannot start before Mon 18 Jan."),
        (
            "A,Ben,50,50,,|B,Cy,1,1,A,|Z,Ana,1,1,B,",
            {},
            "It waits for B (Cy). The longest job leading to it is A (Ben).",
        ),
        (
            "A,Ana,40,40,,|B,Ana,1,1,,|Z,Ana,1,1,,",
            {"queues": "as-listed"},
            "It waits for Ana, who must do A and other work (5.1 working days in all) first.",
        ),
        (
            "A,Ana,30,30,,|Z,Ana,31,31,,",
            {"due": {"A": 30, "Z": "2027-01-08"}},
            "It waits for Ana, who will do A first in this plan.",
        ),
        (
            "Z,Ana,400,400,,",
            {"drift": 0.4},
            "No plan gives it even a 1% chance: the job alone takes too long.",
        ),
    ],
)
def test_the_cause_is_what_takes_the_time(rows, options, cause):
    plan = planned(f"{HOURS},After,Not before|{rows}", **{"due": {"Z": "2027-01-08"}} | options)
    assert plan.jobs[-1].cause.endswith(cause)


@pytest.mark.parametrize("seed", range(20))
def test_no_plan_is_ruled_out_by_noise(seed):
    """By itself Z is 85.5 % sure, and after A it is less so."""
    plan = planned(f"{HOURS}|A,Ana,5,5|Z,Ana,0,100", due={"Z": 85.5}, queues="as-listed", seed=seed)
    assert plan.jobs[1].cause == "It waits for Ana, who must do A first."


@pytest.mark.parametrize(
    ("rows", "options", "sentence"),
    [
        (
            "A,Ana,9,9,|B,Ben,8,8,A",
            {"people": "Ben=20%"},
            "Mostly Ben, who works part time (20%) and is busy 82% of that time. "
            "Likely critical path: A → B.",
        ),
        (
            "A,Ben,1,1,|B,Ana,8,8,A",
            LEAVE,
            "Mostly days off, while Ana is away. Likely critical path: A → B.",
        ),
        ("A,Ana,8,8,|B,Ben,8,8,A|C,Cy,8,8,B", {}, "Likely critical path: A → B → C."),
        (
            "A,Ana,90,90,|B,Ben,1,1,A|C,Ben,5,5,B|D,Ben,4,4,C|E,Ben,3,3,D|F,Ben,2,2,E|G,Ben,1,1,F",
            {},
            "Mostly Ana, who is busy 85% of the time. "
            "Likely critical path: A → C → D → E → F (the 5 longest of its 7 jobs)",
        ),
    ],
)
def test_what_holds_the_end_up(rows, options, sentence):
    assert f"Bottleneck {sentence}" in words(planned(f"{HOURS},After|{rows}", **options))


def test_the_gain_says_what_it_counts_and_what_it_is_compared_with():
    table = f"{HOURS},Weight,Status|A,Ana,1,1,1,Open|B,Ana,2,2,9,"
    gain = "The weighted average time until a job is done is 25% shorter"
    assert gain in words(planned(table + "Open"))
    assert "in your row order (with started jobs first)." in words(planned(table + "Doing"))
    assert "row order" not in words(planned(table + "Doing", queues="as-listed"))


@pytest.mark.parametrize(("order", "stars"), [("ABC", "ABC"), ("BAC", "C"), ("CBA", "")])
def test_a_star_is_only_for_a_job_in_its_settled_place(order, stars):
    plan = planned(f"{HOURS}|A,Ana,1,2|B,Ana,3,4|C,Ana,5,6", queues={"Ana": list(order)})
    assert [job.name for job in plan.jobs if job.settled] == list(stars)


def test_five_minutes_are_called_that():
    jobs = read("Task,Estimate|Call,5 min-5 min|Write,3h-4h")
    assert " 5 min 4 Jan" in words(dm.plan(jobs, start=MONDAY))
    assert "*1 5 min 5 min 5 min 5 min Call" in words(dm.analyze(jobs))
    revised = read("Task,Estimate (s)|Call,92160-92160").revise({"Call": 7200})
    assert revised.notes[-1] == "Revised Call: now 2 h, was 25.6 h."
