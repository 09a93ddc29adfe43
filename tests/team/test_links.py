"""Links with types and lags, as tables write them, and what a plan says of them."""

import pickle

import pytest

import dominance as dm

from plans import MONDAY, by_job, planned, read, words

TWO = "ID,Task,Min (d),Max (d),Owner,Predecessors|1,A,2,2,Ida,|2,B,1,1,Jon,"
HEADER = "ID,Task,Min (d),Max (d),Owner,Predecessors"


@pytest.mark.parametrize(
    ("cell", "start"),
    [
        ("1FS+2", 4),
        ("1FS+1d 4h", 3.5),
        ("1 (+2d)", 4),
        ("1 lag 2d", 4),
        ("A + 1 week", 7),
        ("A (SS+1)", 1),
        ("FS+2d: 1", 4),
        ("1FS+2 working days (to cure)", 4),
        ('"1EA+1,5 Tage"', 3.5),
        ("1AA+1", 1),
        ("1-FS=P3D", 5),
        ("1-SS>P1D", 1),
        ("1-FS=P-1D", 1),
        ("1SS-5d", 0),
        ("1SS+50%", 1),
        ("1FF+3", 4),
        ('"1,1SS+1"', 2),
        ('"1SS+1,1FF"', 1),
        ("1FS+4 calendar days", 5),  # From Tuesday evening to Saturday evening.
        ("1SS+4ed", 4),  # From Monday morning to Friday morning.
        ("1FS+200e%", 5),
    ],
)
def test_the_ways_to_write_a_link(cell, start):
    plan = planned(TWO + cell)
    assert (plan.jobs[1].starts, plan.warnings) == (pytest.approx(start), [])
    assert read(TWO + cell).precedence == (("A", "B"),)


@pytest.mark.parametrize("cell", ["1FS+2 fortnights", "1FS+abc", "1FS+", "1SS+2-3d", "1FS+1e99"])
def test_an_unreadable_lag_stops_only_a_plan(cell):
    jobs = pickle.loads(pickle.dumps(read(TWO + cell)))
    assert (dm.analyze(jobs).advice.order, jobs.warnings) == (["A", "B"], ())
    with pytest.raises(dm.InputError, match="row 3, column 'Predecessors', job 'B': the lag"):
        dm.plan(jobs)
    assert dm.plan(jobs.unconstrained()).end.done_by == 2


@pytest.mark.parametrize("unit", ["", " (points)"])
@pytest.mark.parametrize("lag", ["2d", "2ed"])
def test_a_lag_in_time_needs_durations_in_time(unit, lag):
    table = f"ID,Task,Min{unit},Max{unit},After|1,A,2,2,|2,B,1,1,1FS+"
    assert planned(table + "2").end.done_by == 5
    with pytest.raises(dm.InputError, match=f"row 3.*the lag '[+]{lag}'"):
        planned(table + lag)


def test_a_bare_lag_beside_elapsed_durations_is_in_the_working_unit():
    table = "ID,Task,Duration,After|1,A,2-2 days,|2,B,1-1 edays,|3,C,1-1 day,1FS+2"
    assert planned(table).end.done_on == "2027-01-08"


def test_a_type_and_a_lag_may_have_columns_of_their_own():
    rows = "|1,A,2,2,Ida,,,|2,B,1,1,Jon,1,Start to start,4|3,C,1,1,Kim,1FS+1,FS,16"
    plan = planned(f"{HEADER},Relationship,Lag (h){rows}")
    assert by_job(plan, "starts") == {"A": 0, "B": 0.5, "C": 3}


def test_a_table_of_links_has_types_and_lags():
    def plan(kind, lag):
        jobs = [{"Task": name, "Min (d)": 2, "Max (d)": 2} for name in "AB"]
        links = [{"From": "A", "To": "B", "Type": kind, "lag_hr_cnt": lag}]
        return dm.plan(dm.read({"jobs": jobs, "links": links}), people=2)

    assert (plan("PR_SS", 8).end.done_by, plan("PR_SS", 8).warnings) == (3, [])
    assert "dropped" not in words(plan("PR_SS", 8))
    assert "unknown types were taken as finish-to-start: Soft" in plan("Soft", 0).warnings[0]
    with pytest.raises(dm.InputError, match="record 1: the lag 'soon'"):
        plan("FS", "soon")


PHASE = "WBS,Task,Min (d),Max (d),After|1,Phase,,,|1.1,A,2,2,|1.2,B,3,3,1.1|1.3,Ready,0,0,|2,C,1,1,"


@pytest.mark.parametrize(("cell", "start"), [("1SS+1", 1), ("1FS+1", 6), ("1FF", 4)])
def test_a_link_from_a_group(cell, start):
    assert by_job(planned(PHASE + cell, people="any"), "starts")["C"] == start
    assert read(PHASE + cell)["C"].depends_on == ("A", "B", "Ready")


def test_a_link_to_the_finish_of_a_group_holds_only_its_last_jobs():
    table = "WBS,Task,Min,Max,After|1,C,9,9,|2,Phase,,,1FF|2.1,A,2,2,|2.2,B,3,3,2.1"
    assert by_job(planned(table, people="any"), "done_by") == {"C": 9, "A": 2, "B": 9}


def test_links_that_describe_a_groups_extent_are_ignored():
    jobs = read('WBS,Task,Min,Max,After|1,Phase,,,"1.1SS,1.2FF"|1.1,A,2,2,|1.2,B,3,3,1.1')
    assert (jobs.precedence, jobs.warnings) == ((("A", "B"),), ())


@pytest.mark.parametrize(
    ("back", "forth", "kept", "named"),
    [("2FF", "1SS", ("A", "B"), "finish-to-finish"), ("2", "1SS", ("B", "A"), "start-to-start")],
)
def test_a_cycle_is_broken_at_its_weakest_kind_of_link(back, forth, kept, named):
    jobs = read(f"{HEADER}|1,A,2,2,Ida,{back}|2,B,1,1,Jon,{forth}", depends_on="Predecessors")
    assert (jobs.precedence, named in jobs.warnings[0]) == ((kept,), True)
    assert list(dm.plan(jobs).graph().edges) == [kept]


@pytest.mark.parametrize(
    ("state", "link", "start", "warned"),
    [
        ("Done,2026-12-30", "1FS+4", 2, False),
        ("Done,2026-12-30", "1FS+7ed", 3, False),
        ("Done,2026-12-30", "1FF+4", 1, False),
        ("Done,2026-11-30", "1FS+4", 0, False),
        ("Done,", "1FS+4", 0, True),
        ("Done,2026-12-30", "1FS+400%", 0, True),
        ("Done,", "1FS-1", 0, False),
        ("Done,", "1SS+4", 0, False),
        ("In progress,", "1SS+4", 0, False),
        ("Cancelled,", "1FS+4", 0, True),
    ],
)
def test_a_lag_after_a_job_that_has_begun(state, link, start, warned):
    plan = planned(f"{HEADER},Status,Completed on|1,A,2,2,Ida,,{state}|2,B,1,1,Jon,{link},Open,")
    assert (plan.jobs[-1].starts, "A → B" in " ".join(plan.warnings)) == (start, warned)
    again = dm.plan(dm.read(plan.to_dict()), start=MONDAY, queues="as-listed")
    assert again.jobs[-1].starts == start


def test_a_lag_after_a_job_that_is_taken_out_gets_a_warning():
    assert "A → B" in dm.plan(read(TWO + "1FS+4").without(["A"])).warnings[0]


def test_a_finished_job_is_not_mistaken_for_an_open_one_of_its_name():
    rows = "|1,Pour,9,9,Ida,,2026-12-31|2,Pour,9,9,Ida,,|3,Frame,1,1,Jon,1FS+3,"
    assert by_job(planned(f"{HEADER},Completed on{rows}"), "starts")["Frame"] == 2


@pytest.mark.parametrize(
    ("lag", "start"), [("SS+1d", 1), (1.5, 3.5), (-1, 1), (None, 2), ("SS, FF+2", 3), (["SS"], 0)]
)
def test_lags_in_python_take_the_place_of_the_tables(lag, start):
    for cell in ("", "1FS+9"):
        assert planned(TWO + cell, lags={("A", "B"): lag}).jobs[1].starts == start


@pytest.mark.parametrize(
    ("lags", "cause"),
    [
        ({("A", "B"): "SF"}, "start-to-finish"),
        ({("A", "B"): "soon"}, "'soon' for 'A' → 'B' is not a lag"),
        ({("A", "X"): 1}, "no job 'X'"),
        ({("B", "A"): 1}, "cycle"),
        ({"A": 1}, "has the key 'A'"),
    ],
)
def test_bad_lags_in_python(lags, cause):
    with pytest.raises(dm.InputError, match=cause):
        planned(TWO + "1", lags=lags)


def test_the_drift_leaves_a_lag_alone():
    table = f"{HEADER}|1,A,0,0,Ida,|2,B,0,0,Jon,1FS+10"
    assert planned(table, drift=1).end.sure_by == 10


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("1FS+10", "No plan can meet it: its chain of jobs (A → a lag → B) takes too long."),
        ("1FS+4", "It can start only 4 d after A (Ida) ends."),
        ("1FF+5", "It can end only 5 d after A (Ida) ends."),
    ],
)
def test_the_cause_of_a_risk_names_the_lag(link, cause):
    plan = planned(f"{HEADER},Due|1,A,1,3,Ida,,|2,B,1,1,Jon,{link},2027-01-12")
    assert cause in plan.jobs[1].cause


def test_a_job_that_is_kept_open_is_held_up_by_the_link_to_its_finish():
    rows = '|1,A,9,9,Ida,|2,B,1,3,Jon,"1FF,3"|3,C,7.2,7.2,Kim,'
    plan = planned(HEADER + rows)
    # B starts at 7.2, and its own work outlasts A only if it takes over 1.8.
    assert by_job(plan, "critical") == pytest.approx({"A": 0.4, "B": 1, "C": 0.6}, abs=0.02)


def test_the_graph_has_the_links_terms():
    edges = planned(TWO + '"1SS+1d,1FF+2ed"').graph().edges(data=True)
    assert list(edges) == [("A", "B", {"required": True, "lag": "SS+1,FF+48eh"})]


def test_phases_with_a_lag_wait_through_junctions():
    rows = [{"WBS": "1", "Task": "One"}, {"WBS": "2", "Task": "Two", "After": "1FS+3"}]
    rows += [
        {"WBS": f"{phase}.{n}", "Task": f"T{phase}{n}", "Days": f"{n}-{n}"}
        for phase in (1, 2)
        for n in range(1, 21)
    ]
    plan = dm.plan(dm.read(rows), people="any", effort=0.05, goal="finish")
    assert plan.end.done_by == pytest.approx(plan.lower_bound) == 43


def test_a_job_may_wait_for_the_finishes_of_many():
    jobs = dm.Instance(range(1, 22), range(1, 22))
    lags = {(f"J{n}", "J1"): f"FF+{n}" for n in range(2, 22)}
    assert dm.plan(jobs, lags=lags, people="any", effort=0.05).jobs[0].done_by == 42


@pytest.mark.parametrize(
    ("link", "options", "cause"),
    [
        ("1FS+40000", {}, "the lags"),
        ("1FS+40000ed", {}, "the lags"),
        ("1", {"away": {"Ida": [(MONDAY, "2200-01-01")]}}, "--away"),
        ("1", {"not_before": {"B": "2200-01-01"}}, "the not-before dates"),
        ("1|3,C,400,400,Ida,", {"people": "Ida=1%"}, "the part-time shares"),
        ("1|3,C,40000,40000,Ida,", {}, "the unit of the durations"),
    ],
)
def test_the_limit_of_100_years_names_its_cause(link, options, cause):
    with pytest.raises(dm.TooLargeError, match=f"limit is 100. Check.* {cause}"):
        planned(TWO + link, **options)


def test_a_plan_has_no_notes_on_an_order(run, tmp_path):
    rows = "|1,A,2d,,2027-02-01,5|2,B,2 edays,1FS+1,,9|3,C,,,,1|4,D,1d,3,,2"
    (path := tmp_path / "t.csv").write_text(
        f"ID,Task,Duration,After,Due,Impact{rows}".replace("|", "\n")
    )
    report = run("report", path, "--spread", "20%")
    phrases = ["An order ignores", "lags were dropped", "counted as 24 hours", "The order does not"]
    phrases += ["the order will include", "not in the order"]
    assert all(text in " ".join((report.out + report.err).split()) for text in phrases)
    for outcome in (run("plan", path), run("plan", path, "--json")):
        said = " ".join((outcome.out + outcome.err).split())
        assert [text for text in phrases if text in said] == []
        assert "The plan does not go by 'Impact'" in said
