"""Run every benchmark, or those named, and print one Markdown table."""

import subprocess
import sys
from pathlib import Path

ALL = ("digraph", "counting", "stability", "regret", "analysis", "reading", "pictures")
ALL += ("best_order", "brackets", "dependencies", "forecast", "robust", "cliffs", "ties")
ALL += ("phases", "project_xml", "team", "job_shops", "remedies", "plan_cliffs", "against_release")

if __name__ == "__main__":
    print("| What | Measured | Target | |\n|---|---|---|---|", flush=True)
    for name in sys.argv[1:] or ALL:
        subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")], check=True)
