"""Working days. Time 0 is the morning of the first, and only working time counts."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from dominance.base.arrays import Ints
from dominance.base.errors import InputError, TooLargeError
from dominance.base.text import figure, listing, short
from dominance.base.unit_names import plain_unit
from dominance.model.instance import Instance
from dominance.model.origin import USUAL_DAYS_PER_WEEK
from dominance.tables.options import checked_hours

MAX_YEARS = 100
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
#: The number of each day, by its first two letters or more.
_WEEKDAYS = {day[:size]: at for at, day in enumerate(DAYS) for size in range(2, len(day) + 1)}

#: A calendar starts on the next working day. This is room for it to pass a run of days off.
_MARGIN = timedelta(days=30)


class Calendar:
    """Turns dates into working time in the jobs' unit, and back.

    Attributes
    ----------
    start : date
        The first working day.
    day : float or None
        A working day in the jobs' unit. Without it, a plan has no dates.
    workdays : list of bool
        From Monday on.
    holidays : list of str
        The countries, regions and dates that were given.
    warnings : list of str
    suspect : str
        What the refusal of too long a plan asks the user to check.
    """

    def __init__(self, jobs: Instance, start: Any, workdays: Any, holidays: Any) -> None:
        if workdays is None and jobs.origin.days_per_week is None:
            workdays = jobs.origin.plan.workdays
        holidays = jobs.origin.plan.holidays if holidays is None else holidays
        self._jobs = jobs
        self.workdays = _week_of(jobs.origin.days_per_week, checked_workdays(workdays))
        hours = checked_hours(jobs.origin.hours_per_day, sum(self.workdays))
        unit = plain_unit(jobs.unit)
        is_time = unit is not None and unit in hours and unit != "m"  # "m" may mean months.
        self.day = float(hours["d"] / hours[unit or "h"]) if is_time else None
        self.warnings: list[str] = []
        self.suspect = "the unit of the durations"

        self.start = date.today() if start is None else checked_date("The start", start)
        if not 1900 <= self.start.year <= 9000:
            raise InputError(f"The start must be in the years 1900 to 9000, not {self.start}.")
        self._days_off, self._regions = _split_holidays(holidays)
        self.holidays = sorted({*self._regions, *map(str, self._days_off)})
        self._last_year = self.start.year - 2  # An earlier plan may have ended last year.
        self._cover(self.start.year + 1)
        self.start = self._offset(np.zeros(1, np.int64))[0].item()
        self.warnings += list(self._doubted_regions(has_own_week=workdays is not None))

    def reaching_back(self, days: Iterable[date | None]) -> "Calendar":
        """Return the same calendar from a working day before the start, and before all the days."""
        first = min([self.start, *filter(None, days)]) - _MARGIN
        return Calendar(self._jobs, first, compress(DAYS, self.workdays), self.holidays)

    def morning(self, day: date | np.datetime64) -> float:
        """Return the working time from the start to the beginning of a day."""
        return self.days_between(self.start, day) * (self.day or 0)

    def evening(self, day: date) -> float:
        """Return the working time from the start to the end of a day."""
        return self.morning(np.datetime64(day) + np.timedelta64(1, "D"))

    def days_between(
        self, first: date | str | np.datetime64, stop: date | str | np.datetime64
    ) -> int:
        """Count the working days from one day until before another. Backwards they are negative."""
        first, stop = np.datetime64(first), np.datetime64(stop)
        if stop < first:  # Counting backwards, NumPy's versions differ on which end is included.
            return -self.days_between(stop, first)
        # NumPy counts years from 1970. The evening of 9999-12-31 has no `date` to ask instead.
        self._cover(int(stop.astype("datetime64[Y]").astype(int)) + 1970)
        return int(np.busday_count(first, stop, busdaycal=self._busdays))

    def dates(self, days: Ints) -> list[str]:
        """Return the dates of some working days, as ISO text."""
        while (year := self._offset(days).max().item().year) > self._last_year:
            self._cover(year)
        return self._offset(days).astype(str).tolist()

    def far_working_days(self) -> Ints:
        """Return the working days as days from the start, until far past the longest plan."""
        far = copy(self)  # Nobody needs a warning about the holidays of those years.
        far._cover(self.start.year + 2 * MAX_YEARS)
        days = far._offset(np.arange(2 * MAX_YEARS * 52 * sum(self.workdays)))
        return (days - np.datetime64(self.start)).astype(np.int64)

    def check_horizon(self, time: float) -> None:
        """Refuse a plan that would run for too long."""
        if self.day and time / self.day > MAX_YEARS * 52 * sum(self.workdays):
            years = figure(time / self.day / 52 / sum(self.workdays), 2)
            raise TooLargeError(
                f"The plan would run for about {years} years or more, and the limit is "
                f"{MAX_YEARS}. Check {self.suspect}."
            )

    def _offset(self, days: Ints) -> Any:
        return np.busday_offset([self.start], days, roll="forward", busdaycal=self._busdays)

    def _cover(self, year: int) -> None:
        """Load the holidays up to a year, but not far past the longest plan that is allowed."""
        years = range(self._last_year + 1, min(year, self.start.year + 2 * MAX_YEARS) + 1)
        if years:
            for region in self._regions:
                # A new list, since `far_working_days` works on a shallow copy.
                self._days_off = self._days_off + self._holidays_of(region, years)
            self._busdays = np.busdaycalendar(self.workdays, self._days_off)
            self._last_year = years[-1]

    def _holidays_of(self, region: str, years: range) -> list[date]:
        import holidays

        country, _, part = region.partition("-")
        known = holidays.list_supported_countries()
        if country not in known:
            raise InputError(
                f"'{short(region)}' in the holidays is not a date such as 2027-01-06, a country "
                "code such as US, or a region code such as DE-BY."
            )
        parts = {known_part.upper(): known_part for known_part in known[country]}
        if part and part not in parts:
            raise InputError(
                f"'{short(region)}' in the holidays is unknown. The regions of {country} are: "
                f"{listing(known[country], 60) or 'none'}."
            )
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            found = holidays.country_holidays(country, subdiv=parts.get(part), years=years)
        is_partial = any(warning.category is UserWarning for warning in caught)
        if is_partial or years[-1] > getattr(found, "end_year", years[-1]):
            # Only the latest year needs this warning. The list is new, as that of the days off is.
            self.warnings = [text for text in self.warnings if not text.startswith("Not all")]
            self.warnings.append(
                f"Not all holidays of {region} are known up to {years[-1]}. Add their dates."
            )
        return list(found)

    def _doubted_regions(self, has_own_week: bool) -> Iterator[str]:
        """Warn of a country that has another weekend, or more holidays in every region."""
        for country in dict.fromkeys(region.partition("-")[0] for region in self._regions):
            import holidays

            with warnings.catch_warnings(action="ignore"):  # `_holidays_of` reports those.
                days_in = partial(holidays.country_holidays, country, years=self.start.year)
                shared, parts = days_in(), holidays.list_supported_countries()[country]
                has_part = any(region.startswith(f"{country}-") for region in self._regions)
                lacks_days = not has_part and all(days_in(subdiv=p).keys() - shared for p in parts)
            week = [day[:3].title() for at, day in enumerate(DAYS) if at not in shared.weekend]
            if not has_own_week and checked_workdays(week) != self.workdays:
                yield (
                    f"{country} has a different weekend from this plan. For its working week, add "
                    f"--workdays {','.join(week)}."
                )
            if parts and lacks_days:
                yield (
                    f"Every region of {country} has holidays that the plan lacks. Name yours, as "
                    f"in --holidays {country}-{parts[0]}."
                )


def checked_date(what: str, given: Any) -> date:
    """Return a date from one, from a moment, or from ISO text."""
    if isinstance(given, np.datetime64):
        given = str(given)
    if isinstance(given, str):
        with suppress(ValueError):
            given = datetime.fromisoformat(given.strip())
    if isinstance(given, date) and given == given:  # pandas' NaT differs from itself.
        return date(given.year, given.month, given.day)
    raise InputError(f"{what} must be a date such as 2027-01-04, not {short(repr(given))}.")


def checked_workdays(given: Any) -> list[bool] | None:
    """Read a list of days and ranges of days. Return for each weekday whether it is worked.

    >>> checked_workdays("Sun-Tue,Thu")
    [True, True, False, True, False, False, True]
    """
    if given is None:
        return None
    refusal = InputError(
        f"The workdays must be days such as Sun-Thu or Mon,Wed, not {short(repr(given))}."
    )
    worked = [False] * len(DAYS)
    for run in _entries(given, refusal):
        ends = [end.strip().lower() for end in re.split(r"[-–]|\.\.", str(run))]
        if len(ends) > 2 or not all(end in _WEEKDAYS for end in ends):
            raise refusal
        first, last = _WEEKDAYS[ends[0]], _WEEKDAYS[ends[-1]]
        for step in range((last - first) % len(DAYS) + 1):
            worked[(first + step) % len(DAYS)] = True
    if not any(worked):
        raise refusal
    return worked


def _week_of(days_per_week: Fraction | None, workdays: list[bool] | None) -> list[bool]:
    """Return the working days. They must agree with the week by which units were converted."""
    if workdays is None:
        days = days_per_week or Fraction(USUAL_DAYS_PER_WEEK)
        if days.denominator != 1:
            raise InputError(
                f"A calendar needs whole days, but --days-per-week is {float(days):g}."
            )
        return [day < days for day in range(len(DAYS))]
    if days_per_week not in (None, sum(workdays)):
        raise InputError(
            f"--workdays has {sum(workdays)} days, but the table was read with --days-per-week "
            f"{float(days_per_week or 0):g}. Make them agree."
        )
    return workdays


def _split_holidays(given: Any) -> tuple[list[date], list[str]]:
    """Return the dates, and the countries or regions."""
    refusal = InputError(
        f"holidays must be a list of dates and countries, not {short(repr(given))}."
    )
    days, regions = [], []
    for entry in [] if given is None else _entries(given, refusal):
        if not isinstance(entry, str) or entry.strip()[:1].isdigit():
            days.append(checked_date("A holiday", entry))
        else:
            code = entry.strip()
            regions.append(code.upper() if len(code.partition("-")[0]) <= 3 else code)
    return days, regions


def _entries(given: Any, refusal: InputError) -> list[Any]:
    if isinstance(given, str):
        return given.split(",")
    if not isinstance(given, Iterable):
        raise refusal
    return list(given)
