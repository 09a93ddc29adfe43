"""Helpers that know nothing of jobs: arrays, exact numbers, text, errors, results and HiGHS."""
