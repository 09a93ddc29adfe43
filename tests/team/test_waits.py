"""Jobs that need nobody: milestones, elapsed waits, unowned rows and unlimited crews."""

import pytest
from matplotlib.figure import Figure

import dominance as dm
import viz

from plans import MONDAY, by_job, planned, read, words

DRYING = "ID,Task,Duration,Owner,After,Due|1,Print,3-3 days,Ida,,|2,Dry,4-4 edays,,1,{}"


@pytest.mark.parametrize(
    ("due", "chance"), [("2027-01-08", 0), ("2027-01-09", 0), ("2027-01-10", 1)]
)
def test_a_wait_may_end_on_a_sunday(due, chance):
    dry = planned(DRYING.format(due)).jobs[1]
    assert (dry.starts_on, dry.done_on, dry.chance) == ("2027-01-06", "2027-01-10", chance)


def test_a_chain_of_waits_keeps_the_clock_time():
    """Sunday evening and two days is Tuesday evening. From Friday evening it would be Sunday."""
    rows = "|3,Dried,0-0 days,,2,|4,Air,1-1 edays,,3FS+24 ehrs,|5,Fold,1-1 day,Ida,4,"
    assert planned(DRYING.format("") + rows).end.done_on == "2027-01-13"


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Duration", "7-7 calendar days"),
        ("Duration", "1-1 eweek"),
        ("Duration", "168-168 elapsed hours"),
        ("Dauer", "7-7 Kalendertage"),
        ("Durée", "7-7 jours calendaires"),
        ("Duration (calendar days)", "7-7"),
    ],
)
def test_the_ways_to_write_a_wait(header, cell):
    (job,) = planned(f"Task,{header}|Cure,{cell}").jobs
    assert (job.people, job.elapsed, job.done_on) == ([], True, "2027-01-11")


def test_an_elapsed_duration_needs_a_unit_of_time():
    with pytest.raises(dm.InputError, match="'Cure' has an elapsed duration or lag"):
        planned("Task,Duration (calendar months)|Cure,1-2")


def test_an_owned_wait_occupies_its_person_whatever_the_pace():
    table = "Task,Duration,Owner,Weight|Fire,2-2 edays,Kiln,9|Glaze,1-1 day,Kiln,1"
    assert by_job(planned(table, people="Kiln=50%"), "done_on") == {
        "Fire": "2027-01-06",
        "Glaze": "2027-01-07",
    }


def test_an_owned_wait_never_begins_sooner_for_being_ready_later():
    table = "Task,Duration,Owner,After|Load,4-12 ehrs,,|Fire,1-1 ehr,Kiln,Load"
    fire = planned(table, away={"Kiln": [(MONDAY, MONDAY)]}).jobs[1]
    assert fire.earliest == fire.latest == 9


def test_a_wait_does_not_get_the_owner_of_its_group():
    table = "WBS,Task,Duration,Owner|1,Slab,,Masons|1.1,Pour,1-1 day,|1.2,Cure,9-9 edays,"
    assert planned(table).queues == {"Masons": ["Pour"]}


@pytest.mark.parametrize(
    ("table", "done_by"),
    [
        ("Task,Days|A,2-2|B,3-3|M,0|C,9-9", 3),
        ("Task,Days,Due|A,2-2,|M,0,2027-03-01", 2),
        ("Task,Days,Not before|A,9-9,|M,0,2027-01-05", 1),
        ("Task,Days,After|A,2-2,|B,9-9,C|C,9-9,M|M,0,", 2),
        ("Task,Days,After,Status|A,9-9,,Open|B,1-1,,Done|M,0,B,Open", 0),
        ("Phase,Task,Days|One,A,9-9|One,B,1-1|Two,C,2-2|Two,M,0", 2),
        ("WBS,Task,Days,After|1,A,1-1,|2,Phase,,1|2.1,B,2-2,|2.2,M,0,", 3),
        ("Task,Days,After|A,9-9,|B,1-1,A SS|N,0,|M,0,", 9),
    ],
)
def test_where_a_milestone_without_a_link_goes(table, done_by):
    plan = planned(table, people="any")
    assert by_job(plan, "done_by")["M"] == done_by
    again = dm.plan(dm.read(plan.to_dict()), start=MONDAY, people="any")
    assert by_job(again, "done_by") == by_job(plan, "done_by")
    assert set(dm.read(plan.to_dict()).precedence) == set(read(table).precedence)


def test_a_milestone_never_leads_and_its_place_is_said():
    text = words(planned("Task,Days,Owner|Kick-off,0,Ida|Dig,2-2,Ida|Done,0,Ida"))
    assert "Start with Dig." in text
    assert "Assumed Milestones with no predecessor follow the rows above: Done." in text
    assert "Jobs that need nobody" in text


def test_a_milestone_at_the_start_of_a_job_is_on_that_jobs_first_day():
    days = by_job(planned("Task,Days,After|A,2-2,|B,2-2,A|M,0,B SS|N,0,A|O,0,N SS"), "done_on")
    assert (days["M"], days["O"]) == ("2027-01-06", "2027-01-05")


def test_queues_may_still_list_a_milestone():
    plan = planned("Task,Days,Owner|A,2-2,Ida|M,0,Ida", queues={"Ida": ["A", "M"]})
    assert (plan.queues, plan.jobs[1].done_by) == ({"Ida": ["A"]}, 2)


CLIENT = "Task,Days,Owner,Not before|A,5-5,Client,2027-01-05|B,5-5,Client,|C,1-1,,|D,1-1,Ida,"


def test_an_unlimited_crew_is_listed_by_its_starts_and_gets_no_other_work():
    plan = planned(CLIENT, people={"Client": "any"})
    assert (plan.queues["Client"], sorted(plan.queues["Ida"])) == (["B", "A"], ["C", "D"])
    assert (plan.end.done_by, plan.basis["people"]["Client"]) == (6, "any")
    assert "for 1 person and 1 unlimited crew" in words(plan)
    assert "The plan chose people for 1 job with no owner" in words(plan)
    assert ("B", "A") not in plan.graph().edges


@pytest.mark.parametrize("people", ["any", "Client=any"])
@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_a_written_plan_remembers_who_has_no_limit(people, form, tmp_path):
    plan = planned(CLIENT, people=people, unowned="nobody")
    plan.write(path := tmp_path / f"plan.{form}")
    again = dm.plan(dm.read(path), start=MONDAY, queues="as-listed")
    assert (again.queues, again.end, again.basis) == (plan.queues, plan.end, plan.basis)


def test_the_same_plan_with_waits_moves_nothing():
    table = DRYING.format("") + "|3,Check,1-2 days,Client,1SS+1,|4,End,0-0 days,,,"
    first = planned(table, people="Client=any")
    changes = planned(table, people="Client=any", since=first.to_dict()).changes
    assert (changes.moved, changes.revised, changes.slip) == ([], [], 0)


def test_the_first_screen_says_that_one_person_is_assumed():
    table = "Task,Days|A,1-2|B,1-2"
    assert "so one person does them all" in planned(table).assumptions[0]
    assert planned(table, people=1).assumptions == planned(table, people="any").assumptions == []
    assert "2 open jobs for any number of people" in words(planned(table, people="any"))


def test_waiting_is_named_as_what_holds_the_end_up():
    assert (
        "Bottleneck Mostly waiting rather than work. Likely critical path: Pour → Build."
        in words(planned("Task,Days,After|Pour,1-1,|Build,1-1,Pour FS+10"))
    )


def test_the_chart_and_the_page_show_waits_milestones_and_lags():
    rows = "|3,Check,1-1 day,Jon,1SS+1,|4,Shipped,0-0 days,,2,"
    plan = planned(DRYING.format("") + rows)
    ax = viz.plot_plan(plan, Figure((9, 6)).add_subplot())
    lanes = [label.get_text() for label in ax.get_yticklabels()]
    assert lanes == ["Ida", "Jon", "Waits", "Milestones"]
    drawn = dict(zip(*reversed(ax.get_legend_handles_labels()), strict=True))
    assert list(drawn["A milestone"].get_xdata()) == [40]
    assert drawn["A lag or an overlap"].get_segments()[0][:, 0].tolist() == [0, 8]
    assert "Dry (round the clock)" in viz.to_html(plan)
