"""No work vanishes, the first screen accounts for every row, and hints hold."""

import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dominance as dm
from dominance.advice.report_summary import account
from dominance.tables.shared.refusal import Refusal

from strategies import examples


def read(text, **options):
    return dm.read(io.StringIO(text.replace("|", "\n")), **options)


YARD = "WBS,Task,Status,Hours|1,Ground,,9|1.1,Survey,Done,1|1.2,Dig,,5|1.3,Pave,,3|2,Plant,,"


def test_the_account_stands_on_the_first_screen():
    jobs = read(YARD, spread="20%")
    line = "2 jobs, 8 h. Left out: 1 finished (1 h), 1 without an estimate, 1 group."
    assert line in str(dm.analyze(jobs))
    assert line in str(dm.plan(jobs, effort=0.01))
    assert account(jobs.without(["Dig"]))[0].endswith("1 group, 1 done or removed after reading.")
    assert account(read("Task,Min,Max|A,1,2")) == []


ROWS = st.tuples(
    st.sampled_from(["", "1", "1.1", "1.2", "2", "2.1"]),
    st.sampled_from(["Dig", "  Dig", "Pave", "", "Total", "Total for the yard", "Task", "Done"]),
    st.sampled_from(["", "Open", "Done", "Cancelled"]),
    st.sampled_from(["1,2", "2,4", "3,6", "5,1", "x,2"]),
).map(",".join)


@settings(max_examples=examples(200))
@given(st.lists(ROWS, max_size=2), st.lists(ROWS, max_size=8))
def test_every_row_with_an_estimate_is_a_job_or_in_the_account(above, below):
    text = "|".join([*above, "WBS,Task,Status,Min,Max", *below, "9,Sweep,Open,7,19"])
    jobs = read(text, skip_invalid=True)
    left_out = sum(int(entry.split()[0]) for entry in jobs.tracking.left_out)
    assert len(jobs) + left_out == len(above) + 1 + len(below)


def test_a_job_above_the_header_is_a_warning():
    jobs = read("Dig,1,2|Task,Min,Max|Pave,3,4")
    assert "above the header that may be work: row 1 (Dig)" in jobs.warnings[0]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("#,Task,Effort|1,G,1-2w|1.1,A,2-4d|1.2,B,9-30h", "A,B"),
        ("#,Task,Min,Max,Unit|1,G,1,2,weeks|1.1,A,2,4,d|1.2,B,9,30,h", "A,B"),
        ("#,Task,Min,Max|1,G,1,2|1.1,A,2,4|2,H,9,9|2.1,B,1,1", "G,A,H,B"),
        ("Task,Min,Max|A,1,2|B,3,4|C,1,1|Total kitchen,5,7|D,1,2", "A,B,C,D"),
        ("Task,Min,Max|A,1,2|Kitchen,Min,Max|B,3,4", "A,B"),
        ("Task,,Min,Max|G,,4,6|,A,1,2|,B,3,4|C,,1,1", "A,B,C"),
        ("Epic,Task,Min,Max|Door,Sand,1,2|Door,Oil,1,2|Sill,Sand,3,4", "Door: Sand,Oil,Sill: Sand"),
        (",Best,Worst|Task,estimate (d),estimate (d)|A,1,2|B,3,4", "A,B"),
        ("No,Task,Min,Max|P1,G,9,9|P1-1,A,1,2|P1-2,B,3,4|P2,C,1,1", "A,B,C"),
        ("Epic,Story,Task,Effort|E,,,9-9|,S,,|,,A,1-3|,,B,4-5|,C,,1-2|F,,,|,D,,7-8", "A,B,C,D"),
        ("Name,Summary,Effort|P,Yes,9-9|G,Yes,4-6|A,No,1-2|B,No,3-4|H,Yes,3-5|C,No,3-5", "A,B,C"),
        ("Task,Effort,Closed on|A,1-2,2026-11-02|B,2-3,", "B"),
        ("Phase,Task,Subtask,Effort|P,,,4-6|,T,,3-4|,,A,1-2|,,B,2-2|,C,,1-2", "A,B,C"),
        ("Level,Task,Effort|0,P,6-9|1,G,3-5|2,A,1-2|2,B,2-3|1,C,3-4", "A,B,C"),
        ("Level,Task,Effort|1,A,3-9|2,B,1-2|2,C,2-3|1,D,3-4", "A,B,C,D"),
        ("Category,Item,Effort|K,,3-7|,A,1-3|,B,2-4|H,,1-2|,A,1-2", "K: A,B,H: A"),
        ("Task,Size|A,S (1-2 d)|B,L: 5-8 d", "A,B"),
        ("Story,What to do,Min,Max|S1,Weigh it,1,2|S2,Send it,3,4", "Weigh it,Send it"),
        ("Résumé,Clé de ticket,État,Estimation originale|A,X-1,Terminé(e),1-2|B,X-2,,1-2", "B"),
        ("Resumo,Chave da item,Status,Estimativa original|A,X-1,Resolvido,1-2|B,X-2,,1-2", "B"),
    ],
)  # fmt: skip
def test_the_cells_decide(text, names):
    assert ",".join(read(text).names) == names


@pytest.mark.parametrize(
    "text",
    [
        "Was,Kurz,Mittel,Lang|A,1,2,2|B,3,4,5",
        "Task,Build hours,Test hours|A,,2|B,3,1|C,,4",
        "Task,Sprint,Gut feel|A,1,S|B,2,L",
        "Task,Estimate,Effort|A,1-2,|B,1-3,2-3",
    ],
)
def test_a_hint_reads_every_row(text):
    with pytest.raises(Refusal, match="Try: ") as caught:
        read(text)
    assert len(read(text, **caught.value.remedy)) == text.count("|")


def test_a_hint_that_fails_is_not_given():
    with pytest.raises(Refusal) as caught:
        read("Was,Dauert|A,2|B,3|C,-1|D,7")
    assert not re.search("Try", str(caught.value))


def test_states_under_an_unknown_header_get_a_warning_that_works():
    text = "Task,Min,Max,Spalte|" + "".join(f"A{k},1,2,Closed|" for k in range(120)) + "B,3,4,Open"
    assert '--where "Spalte!=Closed"' in read(text).warnings[0]
    assert (read(text, where="Spalte!=Closed").warnings) == ()


@pytest.mark.parametrize("header", ["Sprint", "Week", "Iteration", "Phase"])
def test_nobody_is_sent_to_the_numbers_of_periods(header):
    with pytest.raises(Refusal, match="no estimates") as caught:
        read(f"Task,{header}|A,1|B,2|C,1")
    assert caught.value.remedy == {}


@pytest.mark.parametrize(
    "text",
    [
        "Task,Stream,Min,Max,After|A,Back,1,2,|B,Back,1,2,|C,Front,1,2,Back",
        "Epic,Task,Min,Max,After|Back,A,1,2,|,B,1,2,|Front,C,1,2,Back",
        "Task,Phase,Min,Max,After|A,1,1,2,|B,1,1,2,|C,2,1,2,Phase 1",
    ],
)
def test_a_link_to_a_group_in_a_column(text):
    assert read(text).precedence == (("A", "C"), ("B", "C"))


def test_numbers_around_a_spread_estimate_get_a_warning():
    jobs = read("Task,Days,Kort,Lang|A,4,3,9|B,6,5,7|C,3,2,8|D,2,1,3", spread="20%")
    assert "--lower Kort --likely Days --upper Lang" in jobs.warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "hint"),
    [
        ("Task,Estimate|A,2h|B,3|C,1d", {"spread": "20%"}, "--unit h"),
        ("Task,Size|A,S|B,?|C,M", {}, '--duration Size --sizes "S=1..2,M=2..4,?=4..8"'),
        ("Task,Effort,Prio|A,1-2,Low|B,2-3,High", {"weight": "Prio"}, "--scale High=2,Low=1"),
        ("Task,Dev h,QA hrs,Total hrs|A,1,4,5|B,2,2,4", {}, '--duration "Total hrs" --spread 20%'),
        ("Task,Min,Max|A,4,2|B,6,3", {}, "--lower Max --upper Min"),
        ("Task,Min,Max|A,4,2|B,6,3|C,x,1", {}, None),
        ("Task,Mon,Tue,Wed,Thu,Fri|A,8,6,4,2,1|B,5,5,5,3,3", {}, "--duration Fri --spread 20%"),
    ],
)
def test_every_kind_of_hint_is_tried_to_its_end(text, options, hint):
    with pytest.raises(Refusal) as caught:
        read(text, **options)
    found = re.search(r"Try: ([^(]*)", str(caught.value))
    assert (found and found[1].strip()) == hint


def test_links_under_an_unknown_header_may_refer_to_finished_rows():
    jobs = read("Key,Task,Status,Effort,Enlace|P-1,A,Done,1-2,|P-2,B,,1-2,P-1|P-3,C,,1-2,P-2")
    assert "--depends-on Enlace" in jobs.warnings[0]


def test_nobody_is_told_to_leave_out_what_is_unresolved():
    jobs = read("Task,Effort,Resolution|A,1-2,Fixed|B,2-3,Unresolved")
    assert (jobs.names, jobs.warnings) == (("B",), ())


def test_an_actual_finish_means_finished():
    jobs = read("Task,Effort,Actual Finish|A,1-2,Tue 11/3/26|B,2-3,NA")
    assert (jobs.names, jobs.warnings) == (("B",), ())


def test_true_and_false_are_no_units():
    assert not read("Karte,Effort,Archiviert|A,1-2,false|B,2-3,true").warnings


@pytest.mark.parametrize(
    "text",
    [
        "Task,Room|A,101|B,204|C,112",
        "Task,Floor,Room|A,1,101|B,2,204|C,1,112",
        "Task,Lot,Seats,Room|A,1,12,101|B,1,30,204|C,1,8,112",
        "Task,Dev,QA,Total|A,1,4,5|B,2,2,4|C,1,6,7",
    ],
)
def test_numbers_without_evidence_are_listed_and_not_offered(text):
    with pytest.raises(Refusal, match=r"no estimates.* numbers in \w+ \(1.* --duration") as caught:
        read(text)
    assert "Try" not in str(caught.value)


def test_cells_with_units_need_no_hint():
    jobs = read("Was,Raum,Wie lange|A,101,1-2 h|B,204,30-90 min")
    assert (jobs.upper.tolist(), jobs.unit) == ([2, 1.5], "h")


@pytest.mark.parametrize(("estimate", "is_offered"), [("1-2", True), ("", False)])
def test_all_rows_is_offered_only_if_it_helps(estimate, is_offered):
    with pytest.raises(Refusal) as caught:
        read(f"Task,Min,Max,Status|A,{estimate.replace('-', ',') or ','},Done")
    assert ("--all-rows" in str(caught.value)) == is_offered
