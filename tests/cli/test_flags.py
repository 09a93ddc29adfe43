"""Each flag, on input where it changes the outcome, gives what the library gives."""

import csv
import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

import dominance as dm
import viz
from dominance.cli.parser import build_parser
from dominance.examples import example_path
from dominance.tables.writing import jobs_bytes
from dominance.team.output.files import plan_bytes
from viz.plots.catalog import picture_of
from viz.terminal import show

PARSERS = next(action.choices for action in build_parser()._actions if action.choices)

# The flags of the table, which most commands share. Without its flag, each table is refused, or has
# other jobs or another digraph, so that every command gives something else.
PLAIN = "Job,Min,Max\nA,1,3\nB,4,6\nC,20,30"
READING = {
    "name": ("Job,Other,Min,Max\nA,X,1,2\nB,Y,3,4\nTotal,Z,1,9", "Other"),
    "lower": ("Job,Min,Max,Other\nA,1,8,7\nB,9,10,1", "Other"),
    "upper": ("Job,Min,Max,Other\nA,1,2,20\nB,3,4,5", "Other"),
    "likely": ("Job,Min,Likely,Max\nA,1,9,3\nB,2,9,6", "none"),
    "weight": ("Job,Min,Max,Other\nA,1,3,1\nB,4,6,3", "Other"),
    "duration": ("Job,Min,Max,Other\nA,1,2,1-9\nB,3,4,2-3", "Other"),
    "depends_on": ("Job,Min,Max,Other\nA,1,4,B\nB,2,5,", "Other"),
    "id": ("ID,Other,Job,Min,Max,After\nx,y,A,1,2,\ny,x,B,8,9,\nz,z,C,3,9,x", "Other"),
    "columns": ("A,1,2,20\nB,3,4,5", "name,lower,skip,upper"),
    "spread": ("Job,Hours\nA,10\nB,9", "20%"),
    "scale": ("Job,Min,Max,Weight\nA,1,3,low\nB,4,6,high", "low=1,high=3"),
    "sizes": ("Job,Size\nA,L\nB,S", "S=1..3,L=2..8"),
    "point": ("Job,Min,Max\nA,1 pt,2 pt\nB,4h,9h", "3h"),
    "unit": ("Job,Min,Max\nA,1,2\nB,4h,9h", "d"),
    "hours_per_day": ("Job,Min,Max\nA,1d,2d\nB,17h,18h", 12.5),
    "days_per_week": ("Job,Min,Max\nA,1w,2w\nB,10.1d,10.2d", 7),
    "sheet": ('{"x": [{"min": 1, "max": 2}], "y": [{"min": 3, "max": 4}]}', "y"),
    "encoding": ("Job,Min,Max\nЃ,1,2\nB,1,3".encode("cp1251"), "cp1251"),
    "delimiter": ("Job!Min!Max\nA!1!2\nB!1!3", "!"),
    "decimal": ("Job;Min;Max\nA;1;2.500\nB;3;4", "comma"),
    "skip_invalid": (PLAIN + "\nD,x,2", True),
    "where": (PLAIN + "\nD,1,9", "Job!=D"),
    "all_rows": ("Job,Min,Max,Status\nA,1,3,Open\nB,2,4,Done\nC,7,8,Open", True),
}
#: These matter only to a plan, and to `check`.
TRACKED = {
    "owner": ("Job,Min,Max,Other\nA,1,3,Ana\nB,4,6,Ben", "Other"),
    "due": ("Job,Min,Max,Other\nA,1,3,\nB,4,6,6", "Other"),
    "not_before": ("Job,Min,Max,Other\nA,1,3,9\nB,4,6,", "Other"),
    "share_done": ("Job,Min,Max,Other\nA,1,3,0\nB,4,6,50", "Other"),
    "remaining": ("Job,Min,Max,Other\nA,1,3,\nB,4,6,1", "Other"),
    "dates": ("Job,Min,Max,Due,Not before\nA,1h,3h,2/3/2027,", "mdy"),
}
OVERLAPPING = "Job,Min,Likely,Max\nA,1,8,9\nB,4,5,7\nC,20,21,30"
REPLANNING = {
    "--done B": lambda jobs: jobs.without(["B"]),
    "--narrow A=8..9": lambda jobs: jobs.narrow({"A": (8, 9)}),
    "--revise A=10..12": lambda jobs: jobs.revise({"A": (10, 12)}),
    "--cut 0.75": lambda jobs: jobs.cut(0.75),
}
#: The commands that work on jobs: how each is called, and what the library makes of the jobs.
ON_JOBS = {
    "report": ("--json", dm.analyze),
    "plan": ("--json --start 2027-01-04 --effort 0.01", lambda jobs: planned(jobs)),
    "schedule": ("--json", dm.schedule),
    "evaluate": ("--json", lambda jobs: dm.evaluate(jobs, jobs.names)),
    "orders": ("--json", dm.first_orders),
    "cuts": ("--json", dm.mu_by_cut),
    "draw": ("-o out.dot", lambda jobs: drawn(jobs)),
}

# The flags of single commands.
TABLES = {
    "skewed.csv": "Job,Min,Likely,Max,Took\nA,1,1,9,8\nB,2,5,6,3\nC,3,4,8,5\nD,20,21,22,21",
    "team.csv": "Job,Owner,Min (d),Max (d)\nA,Ana,5,9\nB,Ana,1,3\nC,,1,2\nD,Ben,1,2\nE,,8,9",
    "dated.csv": "Task,Start,Days\nDig,2027-01-11,1-2",
    "long.csv": "Min,Max\n" + "\n".join(f"{2 * k + 1},{2 * k + 2}" for k in range(210)),
}


def skewed():
    return dm.read("skewed.csv")


def planned(jobs=None, **options):
    return dm.plan(jobs or dm.read("team.csv"), **{"start": "2027-01-04", "effort": 0.01} | options)


def tangled():
    """Too many jobs for the smallest effort."""
    return dm.read("tangled.csv")


def drawn(jobs, view=None, form="dot", **options):
    return viz.draw(jobs, f"library.{form}", view, **options).content


def written(jobs, order, **options):
    dm.write(jobs, "library.csv", order, **options)
    return Path("library.csv").read_bytes()


def generated(jobs=3, delta=5, form="json", extra=(), **options):
    return jobs_bytes(dm.generate(jobs, delta, **options), form, dict(extra))


def rerun(**options):
    return dm.experiment("2011", **{"runs": 2} | options)


def plotted(**options):
    return picture_of(viz.plot_experiment, rerun(), "svg", **options).content


#: For each command line, some more flags, each with what the library gives for the whole.
OWN = {
    "report skewed.csv": {
        "--json": lambda: dm.analyze(skewed()),
        "--details": lambda: dm.analyze(skewed()).passages("skewed.csv", details=True),
        "--html out.html": lambda: viz.to_html(
            dm.analyze(skewed()), "The order for skewed.csv"
        ).encode(),
        "--output out.csv": lambda: written(skewed(), dm.advise(skewed()).order),
    },
    "report long.csv": {
        "--full": lambda: dm.analyze(dm.read("long.csv")).passages("long.csv", full=True),
    },
    "report skewed.csv --json": {
        "--goal worst-case": lambda: dm.analyze(skewed(), "worst-case"),
        "--law uniform": lambda: dm.analyze(skewed(), law="uniform"),
        "--show Took": lambda: dm.analyze(dm.read("skewed.csv", show=["Took"])),
        "--count bounds": lambda: dm.analyze(skewed(), count="bounds"),
    },
    "report skewed.csv -o out.csv": {
        "--law uniform": lambda: written(
            skewed(), dm.advise(skewed(), law="uniform").order, law="uniform"
        ),
    },
    "report tangled.csv --json --count estimate --effort 0.02": {
        "--seed 1": lambda: dm.analyze(tangled(), count="estimate", effort=0.02, seed=1),
        "--effort 0.01": lambda: dm.analyze(tangled(), count="estimate", effort=0.01),
    },
    "plan team.csv --start 2027-01-04 --effort 0.01": {
        "--json": planned,
        "--output out.csv": lambda: plan_bytes(planned(), "csv"),
        "--plot out.svg": lambda: picture_of(viz.plot_plan, planned(), "svg").content,
        "--html out.html": lambda: viz.to_html(planned(), None).encode(),
    },
    "plan dated.csv --json --start 2027-01-04 --effort 0.01": {
        "--own-dates ignore": lambda: planned(dm.read("dated.csv"), own_dates="ignore"),
    },
    "plan long.csv": {
        "--full": lambda: dm.plan(dm.read("long.csv")).passages("long.csv", full=True)
    },
    "plan team.csv --json --start 2027-01-04 --effort 0.01": {
        "--people Ana=50%,Cy": lambda: planned(people={"Ana": 0.5, "Cy": 1}),
        "--unowned nobody": lambda: planned(unowned="nobody"),
        "--goal finish": lambda: planned(goal="finish"),
        "--drift 30%": lambda: planned(drift=0.3),
        "--start 2027-02-01": lambda: planned(start="2027-02-01"),
        "--workdays Sun-Thu": lambda: planned(workdays="Sun-Thu"),
        "--holidays DE-BY,2027-01-07": lambda: planned(holidays=["DE-BY", "2027-01-07"]),
        "--away Ana=2027-01-05": lambda: planned(away={"Ana": [("2027-01-05", "2027-01-05")]}),
        "--target 2027-01-05": lambda: planned(target="2027-01-05"),
        "--assign A=Ben": lambda: planned(owners={"A": "Ben"}),
        "--drop A": lambda: planned(drop=["A"]),
        "--move-due A=2027-02-01": lambda: planned(due={"A": "2027-02-01"}),
        "--remedies": lambda: planned(remedies=True),
        "--since last.json": lambda: planned(since="last.json"),
        "--show Job": lambda: planned(dm.read("team.csv", show=["Job"])),
        "--as-listed": lambda: planned(queues="as-listed"),
        "--law pert": lambda: planned(law="pert"),
        "--seed 1": lambda: planned(seed=1),
        "--effort 0.5": lambda: planned(effort=0.5),
    },
    "check skewed.csv": {"--json": lambda: dm.check("skewed.csv")},
    "schedule skewed.csv": {
        "--json": lambda: dm.schedule(skewed()),
        "--output out.csv": lambda: written(skewed(), dm.schedule(skewed()).order),
    },
    "schedule skewed.csv -o out.csv": {
        "--law uniform": lambda: written(skewed(), dm.schedule(skewed()).order, law="uniform"),
    },
    "schedule skewed.csv --json": {
        "--method layered": lambda: dm.schedule(skewed(), "layered"),
        "--tie-breaker lower": lambda: dm.schedule(skewed(), tie_breaker="lower"),
    },
    "schedule skewed.csv --json --method stochastic": {
        "--law uniform": lambda: dm.schedule(skewed(), "stochastic", law="uniform"),
    },
    "schedule tangled.csv --json --method optimality-box": {
        "--effort 0.01": lambda: dm.schedule(tangled(), "optimality-box", effort=0.01),
        "--time-limit 0": lambda: dm.schedule(tangled(), "optimality-box", time_limit=0),
    },
    "evaluate skewed.csv": {"--json": lambda: dm.evaluate(skewed(), skewed().names)},
    "evaluate skewed.csv --json": {
        "--order B,A,C,D": lambda: dm.evaluate(skewed(), ["B", "A", "C", "D"]),
        "--actual Took": lambda: dm.evaluate(skewed(), skewed().names, actual=[8, 3, 5, 21]),
        "--law uniform": lambda: dm.evaluate(skewed(), skewed().names, law="uniform"),
    },
    "evaluate tangled.csv --json --effort 0.1": {
        "--effort 0.01": lambda: dm.evaluate(tangled(), tangled().names, effort=0.01),
    },
    "orders skewed.csv": {"--json": lambda: dm.first_orders(skewed())},
    "orders skewed.csv --json": {"--first 2": lambda: dm.first_orders(skewed(), 2)},
    "cuts skewed.csv": {"--json": lambda: dm.mu_by_cut(skewed())},
    "cuts skewed.csv --json": {"--steps 3": lambda: dm.mu_by_cut(skewed(), 3)},
    "draw skewed.csv": {"--output out.dot": lambda: drawn(skewed())},
    "draw skewed.csv -o picture.dot": {
        "--json": lambda: {"path": "picture.dot", "notes": viz.draw(skewed(), "library.dot").notes},
    },
    "draw skewed.csv -o out.dot": {
        "--view compact": lambda: drawn(skewed(), "compact"),
        "--plain": lambda: drawn(skewed(), plain=True),
        "--direction right": lambda: drawn(skewed(), direction="right"),
        "--monochrome": lambda: drawn(skewed(), monochrome=True),
        "--order B,A,C,D": lambda: drawn(skewed(), order=["B", "A", "C", "D"]),
        "--method layered": lambda: drawn(skewed(), order=dm.schedule(skewed(), "layered").order),
        "--component 2": lambda: drawn(skewed(), component=2),
        "--around A": lambda: drawn(skewed(), around="A"),
    },
    "draw skewed.csv -o out.dot --method advised": {
        "--law uniform": lambda: drawn(skewed(), order=dm.advise(skewed(), law="uniform").order),
    },
    "draw skewed.csv -o out.dot --method stochastic": {
        "--law uniform": lambda: drawn(
            skewed(), order=dm.schedule(skewed(), "stochastic", law="uniform").order
        ),
    },
    "draw skewed.csv -o out.svg --view timeline --order A,B,C,D": {
        "--law uniform": lambda: drawn(
            skewed(), "timeline", "svg", order=skewed().names, law="uniform"
        ),
    },
    "draw long.csv -o out.svg --view reduced": {
        "--every-job": lambda: drawn(dm.read("long.csv"), "reduced", "svg", every_job=True),
        "--time-limit 3": lambda: drawn(dm.read("long.csv"), "reduced", "svg", time_limit=3),
    },
    "generate --jobs 3 --delta 5": {
        "--json": lambda: json.loads(generated()),
        "--output out.csv": lambda: generated(form="csv"),
    },
    "generate --jobs 3 --delta 5 -o out.json": {
        "--jobs 4": lambda: generated(jobs=4),
        "--delta 30": lambda: generated(delta=30),
        "--family 2011": lambda: generated(family="2011"),
        "--seed 1": lambda: generated(seed=1),
        "--shape chains": lambda: generated(shape="chains"),
    },
    "generate --jobs 3 --delta 5 --seed 1 -o out.json": {
        "--actual": lambda: generated(
            seed=1, extra={"actual": dm.actual_durations(dm.generate(3, 5, seed=1), seed=1)}
        ),
    },
    "experiment 2011 --runs 2": {
        "--json": rerun,
        "--output out.csv": lambda: rerun().to_csv().encode(),
        "--output out.tex": lambda: rerun().to_latex().encode(),
        "--plot out.svg": plotted,
    },
    "experiment 2011 --runs 2 --output out.csv": {
        "--per-run": lambda: rerun().to_csv(per_run=True).encode()
    },
    "experiment 2011 --runs 2 --plot out.svg": {
        "--plain": lambda: plotted(plain=True),
        "--paired": lambda: plotted(paired=True),
    },
    "experiment 2011 --runs 2 --json": {
        "--jobs 5,9": lambda: rerun(jobs=[5, 9]),
        "--delta 7 8.5": lambda: rerun(deltas=[7, 8.5]),
        "--family mixed": lambda: rerun(family="mixed"),
        "--methods SUM,mid-point": lambda: rerun(methods=["SUM", "mid-point"]),
        "--runs 3": lambda: rerun(runs=3),
        "--seed 1": lambda: rerun(seed=1),
        "--full": lambda: rerun(full=True),
    },
}
OWN_CASES = [(line, flag) for line, flags in OWN.items() for flag in flags]
#: These change what happens in real time, so each has a test of its own below.
IN_REAL_TIME = {("experiment", "--workers"), ("experiment", "--timed")}


@pytest.fixture(autouse=True)
def without_slow_steps(monkeypatch):
    """Cut the experiment to two rows, and let the page and the layout show what they were given."""
    design = dm.EXPERIMENTS["2011"]
    first, second, *_ = design.series()
    two_rows = replace(design, series=lambda: [first, second], quick=lambda row: row is first)
    monkeypatch.setitem(dm.EXPERIMENTS, "2011", two_rows)
    monkeypatch.setattr(viz, "to_html", lambda report, title: json.dumps([report.to_dict(), title]))
    monkeypatch.setattr("viz.rendering._render", lambda *given: repr(given).encode())


@pytest.fixture
def agree(run, capsys):
    """Check that a line with a flag gives what the library gave, and without it does not."""

    def outcome(line, expected):
        """Return what a line gives, in the form of what is expected."""
        status, out, err = run(*line.split())
        if status:
            return err
        if isinstance(expected, bytes):
            return b"".join(path.read_bytes() for path in Path().glob("out.*"))
        return json.loads(out) if "--json" in line else out

    def agree(line, flag, expected):
        if isinstance(expected, list):
            show(expected)
            expected = capsys.readouterr().out
        elif hasattr(expected, "to_dict"):
            expected = expected.to_dict()
        assert outcome(line, expected) != expected, "the flag does not matter here"
        assert outcome(f"{line} {flag}", expected) == expected

    return agree


def flag_of(keyword):
    return "--" + keyword.replace("_", "-")


@pytest.mark.parametrize(
    ("command", "keyword"),
    [
        *product([*ON_JOBS, "check"], READING),
        *product(["plan"], TRACKED),
        *product(["check"], sorted(TRACKED.keys() - {"dates"})),
    ],
)
def test_flags_for_reading(agree, command, keyword):
    table, value = (READING | TRACKED)[keyword]
    if (command, keyword) == ("plan", "spread"):
        value = "30%"  # It takes 20% by itself.
    Path("table").write_bytes(table if isinstance(table, bytes) else table.encode())
    flag = flag_of(keyword) if value is True else f"{flag_of(keyword)} {value}"
    if command == "check":
        agree("check table --json", flag, dm.check("table", **{keyword: value}))
    else:
        words, work = ON_JOBS[command]
        agree(f"{command} table {words}", flag, work(dm.read("table", **{keyword: value})))


@pytest.mark.parametrize("command", ON_JOBS)
@pytest.mark.parametrize("flag", REPLANNING)
def test_flags_for_replanning(agree, command, flag):
    Path("table").write_text(OVERLAPPING)
    words, work = ON_JOBS[command]
    agree(f"{command} table {words}", flag, work(REPLANNING[flag](dm.read("table"))))


@pytest.mark.parametrize("command", ON_JOBS)
def test_an_example_in_place_of_the_usual_one(agree, command):
    words, work = ON_JOBS[command]
    name = "2009-example-2"
    agree(
        f"{command} {words} --example 2009-example-1", f"--example {name}", work(dm.example(name))
    )


def test_an_example_is_checked_as_its_file_is(agree):
    with example_path("project") as path:
        reading = dm.check(path).to_dict()
    reading |= {"source": "project", "command": "dominance report --example project"}
    agree("check --json --example", "project", reading)


@pytest.mark.parametrize(("line", "flag"), OWN_CASES)
def test_flags_of_one_command(agree, line, flag):
    for name, table in TABLES.items():
        Path(name).write_text(table)
    if "last.json" in flag:
        planned(start="2026-12-28").write("last.json")
    if "tangled.csv" in line:
        jobs = dm.generate(16, 50)
        dm.write(jobs, "tangled.csv", dm.schedule(jobs).order)
    agree(line, flag, OWN[line][flag]())


@pytest.mark.parametrize("command", ["report", "schedule"])
def test_a_json_table_says_how_its_order_was_found(run, command):
    if command == "report":
        run("report", "--example", "--goal", "worst-case", "-o", "out.json")
        advice = dm.advise(dm.example(), "worst-case")
        facts = {"method": advice.method, "goal": "worst-case"}
        facts["proven_optimal"] = advice.score.proven_optimal
    else:
        run("schedule", "--example", "--method", "robust", "-o", "out.json")
        facts = dm.schedule(dm.example(), "robust").to_dict()
    assert facts["proven_optimal"] is True
    assert facts.items() <= json.loads(Path("out.json").read_text()).items()


def test_a_law_that_nothing_uses_is_refused(run):
    assert "takes no law" in run("draw", "--example", "-o", "out.dot", "--law", "uniform").err


def test_workers_share_the_work_and_change_no_result(run, monkeypatch):
    pools, experiment = [], dm.experiment
    expected = rerun().to_dict()

    def watched(*args, executor, **options):
        pools.append(executor and executor._max_workers)
        return experiment(*args, executor=executor, **options)

    monkeypatch.setattr(dm, "experiment", watched)
    for flag in ([], ["--workers", 2]):
        assert json.loads(run("experiment", 2011, "--runs", 2, "--json", *flag).out) == expected
    assert pools == [None, 2]


def test_timed_fills_in_the_cells_that_the_library_does(run):
    def filled(table):
        return [list(map(bool, row)) for row in csv.reader(table.splitlines())]

    run("experiment", 2011, "--runs", 2, "--timed", "-o", "out.csv")
    assert filled(Path("out.csv").read_text("utf-8")) == filled(rerun(timed=True).to_csv())
    assert filled(Path("out.csv").read_text("utf-8")) != filled(rerun().to_csv())


def test_no_flag_is_missing_here():
    shared = [*map(flag_of, READING | TRACKED), "--example"]
    covered = {(command, flag) for command in [*ON_JOBS, "check"] for flag in shared}
    covered |= {(command, flag.split()[0]) for command in ON_JOBS for flag in REPLANNING}
    covered |= {(command, "--show") for command in [*ON_JOBS, "check"]}  # Tried where it shows.
    covered |= {(line.split()[0], flag.split()[0]) for line, flag in OWN_CASES}
    offered = {
        (command, max(action.option_strings, key=len).replace("--no-", "--"))
        for command, parser in PARSERS.items()
        for action in parser._actions
        if action.option_strings and action.dest != "help"
    }
    assert offered == covered | IN_REAL_TIME
