"""A plan's dates and lengths of time, as they stand in a sentence."""

from datetime import date

from dominance.base.text import figure
from dominance.base.time_scale import TimeScale
from dominance.model.instance import Instance
from dominance.model.tracked import Lag
from dominance.team.problem.own_dates import are_spans


class TimeWords:
    """Writes them for some jobs. `start` is an ISO date, and `day` a working day in their unit."""

    def __init__(self, jobs: Instance, start: str | None, day: float | None) -> None:
        self._year, self._day = (start or "")[:4], day
        self._scale = TimeScale.for_times(jobs.unit, float(jobs.upper.max()))
        self._counts_days = are_spans(jobs)

    def day(self, iso: str, weekday: bool = False, year: bool = False) -> str:
        """Write a date as "4 Jan", with its year if that is not the start's."""
        day = date.fromisoformat(iso)
        text = f"{day:%a} {day.day} {day:%b}" if weekday else f"{day.day} {day:%b}"
        return f"{text} {day.year}" if year or iso[:4] != self._year else text

    def work(self, *points: float, is_elapsed: bool = False) -> str:
        """Write a duration or its range, as in "3–5 h". A schedule's spans are in days."""
        scale = self._scale.fitting(*points)
        if self._counts_days and self._day and max(points) >= self._day and not is_elapsed:
            scale = TimeScale("d", self._day)
        ends = dict.fromkeys(figure(point / scale.size, 3) for point in points)
        return scale.with_unit("–".join(ends))

    def delay(self, time: float) -> str:
        """Write a stretch of working time roughly, and in days if it fills one."""
        if not self._day or time < self._day:
            return self.work(time)
        days = figure(time / self._day, 2)
        return f"{days} working day{'s' * (days != '1')}"

    def lag(self, lag: Lag) -> str:
        """Write the length of a lag or a lead."""
        size = abs(lag.amount)
        if lag.is_percent:
            return f"{figure(size)}% of its predecessor's duration"
        if lag.is_elapsed:
            return f"{figure(size)} elapsed h" if size % 24 else f"{figure(size / 24)} elapsed d"
        if self._day and not size % self._day:
            return f"{figure(size / self._day)} d"
        return self.work(size)
