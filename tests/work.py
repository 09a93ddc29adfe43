"""Aids for tests of the work that a routine does."""

#: Ample, yet small enough for floats to subtract from it exactly.
PLENTY = 10**12


def recorded(monkeypatch, module, name):
    """Return a list that gets the arguments and the result of each call of a function."""
    calls, function = [], getattr(module, name)

    def record(*args, **options):
        calls.append((args, function(*args, **options)))
        return calls[-1][1]

    monkeypatch.setattr(module, name, record)
    return calls
