"""What the page costs, beside the analysis that it shows."""

import dominance as dm
import viz

from harness import row, seconds


def main():
    for size in (100, 10_000):
        report = dm.analyze(dm.generate(size), count="bounds")
        took, page = seconds(lambda report=report: viz.to_html(report))
        row(
            f"The HTML page of {size:,} jobs",
            f"{len(page.encode()) / 1024:,.0f} kB in {took:.1f} s",
        )


if __name__ == "__main__":
    main()
