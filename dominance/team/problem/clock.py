"""Moments: the scale on which a plan is timed.

Mostly a moment is just working time. But an elapsed duration runs through nights and weekends. So
a plan that has one is timed by the wall clock, and its moments are turned into working time last.
"""

from datetime import date
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from dominance.base.arrays import Floats
from dominance.base.errors import InputError
from dominance.base.text import short
from dominance.base.unit_names import plain_unit
from dominance.model.instance import Instance
from dominance.model.tracked import Moment
from dominance.tables.cells.lags import CLOCK_HOURS
from dominance.team.problem.calendar import MAX_YEARS, Calendar

#: A time this close to the end of a day, as a share of a day, is taken to be at its end.
_DAY_ROUNDING = 1e-7
#: A working day begins at this hour, unless it would then run past midnight.
_OPENING = 9


class Clock:
    """The scale for a plan without elapsed time. Its methods take numbers or arrays."""

    #: Whether moments differ from working time. If not, hot loops skip the conversions.
    is_wall = False

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar

    def working(self, moments: Any) -> Any:
        """Return the working time at some moments."""
        return moments

    def evening(self, times: Any) -> Any:
        """Return the first moment at each working time. Between two days, that is the evening."""
        return times

    def morning(self, times: Any) -> Any:
        """Return the last such moment."""
        return times

    def after(self, moments: Any, span: Any, is_elapsed: Any) -> Any:
        """Add working time or elapsed time."""
        return moments + span

    def begun(self, moments: Any, span: Any, is_elapsed: Any) -> Any:
        """Return when a job that is ready begins. Work does not begin at night."""
        return moments

    def least_work(self, span: float) -> float:
        """Return the least working time that passes in some elapsed time, which may be negative."""
        return span

    def at(self, day: date, share: float) -> float:
        """Return the moment at which some share of a day's working hours has passed."""
        morning = self.calendar.morning(day)
        return morning + share * (self.calendar.evening(day) - morning)

    def after_day(self, day: date, span: float, is_elapsed: bool) -> float:
        """Add a span to the evening of a day, which may lie before the start."""
        if is_elapsed:
            return self.at(day, 1) + span
        return float(self.evening(self.calendar.evening(day) + span))

    def deadline(self, due: Moment | None) -> float:
        """Return the last moment that meets a due date, or NaN."""
        calendar = self.calendar
        if not isinstance(due, date):
            return np.nan if due is None else due
        if not calendar.day:
            return np.nan
        if due < calendar.start:  # Its evening may be time 0, which a milestone would meet.
            return calendar.evening(due) - calendar.day
        return calendar.evening(due)

    def begun_on(self, moments: Floats) -> list[str]:
        """Return the ISO dates of some starts."""
        return self._dates(moments, _DAY_ROUNDING)

    def done_on(self, moments: Floats) -> list[str]:
        """Return the ISO dates of some finishes. Work that fills a day ends on that day."""
        return self._dates(moments, -_DAY_ROUNDING)

    def _dates(self, moments: Floats, nudge: float) -> list[str]:
        """The `nudge` puts a moment between two days into the earlier one, or into the later."""
        self.calendar.check_horizon(float(moments.max()))
        days = np.floor(moments / (self.calendar.day or 1) + nudge).clip(min=0)
        return self.calendar.dates(days.astype(np.int64))


class WallClock(Clock):
    """A moment is elapsed time from the start, in a unit that has so many `clock_hours`."""

    is_wall = True

    def __init__(self, calendar: Calendar, hours_per_day: float, clock_hours: float) -> None:
        super().__init__(calendar)
        self._day = calendar.day or 1
        self._whole_day, self._open_for = 24 / clock_hours, hours_per_day / clock_hours
        self._since_midnight = min(_OPENING, 24 - hours_per_day) / clock_hours
        self._stretch = self._open_for / self._day  # The elapsed time in a unit of working time.
        days = calendar.far_working_days()
        mornings = days * self._whole_day
        self._evenings = mornings[days < MAX_YEARS * 366] + self._open_for
        # By working day, the time before it in which nobody worked.
        self._idle = mornings - np.arange(len(days)) * self._open_for
        # Working time rises from each morning to its evening, and then stays level.
        self._corners = (mornings[:, None] + [0, self._open_for]).ravel()
        self._worked = (np.arange(1, len(self._corners) + 1) // 2) * self._day
        self.least_work = cache(self.least_work)  # type: ignore[method-assign]

    def working(self, moments: Any) -> Any:
        return np.interp(moments, self._corners, self._worked)

    def evening(self, times: Any) -> Any:
        return self._moments(times, -_DAY_ROUNDING)

    def morning(self, times: Any) -> Any:
        return self._moments(times, _DAY_ROUNDING)

    def after(self, moments: Any, span: Any, is_elapsed: Any) -> Any:
        worked = self.evening(self.working(moments) + span)
        return np.where(is_elapsed | (span == 0), moments + span, worked)

    def begun(self, moments: Any, span: Any, is_elapsed: Any) -> Any:
        return np.where(is_elapsed | (span == 0), moments, self.morning(self.working(moments)))

    def least_work(self, span: float) -> float:
        """From an evening, the least work lies ahead and the most behind."""
        return float((self.working(self._evenings + span) - self.working(self._evenings)).min())

    def at(self, day: date, share: float) -> float:
        return (day - self.calendar.start).days * self._whole_day + share * self._open_for

    def deadline(self, due: Moment | None) -> float:
        if isinstance(due, date):
            return ((due - self.calendar.start).days + 1) * self._whole_day - self._since_midnight
        return np.nan if due is None else float(self.morning(due))

    def _moments(self, times: Any, nudge: float) -> Any:
        """The `nudge` puts a time between two days into the earlier one, or into the later."""
        days = np.minimum(times / self._day + nudge, len(self._idle)).astype(int)
        return times * self._stretch + self._idle.take(days, mode="clip")

    def _dates(self, moments: Floats, nudge: float) -> list[str]:
        # Dating the working time checks the horizon, and warns of holidays that are not known.
        super()._dates(self.working(moments), -_DAY_ROUNDING)
        days = np.floor((moments + self._since_midnight) / self._whole_day + nudge).clip(min=0)
        return (np.datetime64(self.calendar.start) + days.astype("m8[D]")).astype(str).tolist()


def clock_for(jobs: Instance, calendar: Calendar) -> Clock:
    """Return the wall clock if some duration or lag is elapsed, and else the plain one."""
    elapsed = (job.elapsed or any(lag.is_elapsed for lag in job.lags) for job in jobs.tracked)
    if (name := next(compress(jobs.names, elapsed), None)) is None:
        return Clock(calendar)
    if calendar.day is None:
        raise InputError(
            f"Job '{short(name)}' has an elapsed duration or lag, but the durations cannot be "
            "converted to days. Estimate in a unit of time, and name it with --unit."
        )
    hours = CLOCK_HOURS[plain_unit(jobs.unit) or ""]
    return WallClock(calendar, float(jobs.origin.hours_per_day), hours)
