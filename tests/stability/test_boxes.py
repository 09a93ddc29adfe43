import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import dominance as dm

import oracles
from strategies import DATA, close, examples, instance, tables


@settings(max_examples=examples(40))
@given(tables(most=4))
def test_perimeter_and_volume_match_brute_force(rows):
    jobs = instance(rows)
    names = dm.schedule(jobs).order
    box = dm.evaluate(jobs, names).stability_box
    kept = oracles.stability_box(oracles.in_order(oracles.table(rows), names))
    shares = [(b - a) / (job.high - job.low) for job, (a, b) in kept.items()]
    volume = math.prod((b - a) * job.weight for job, (a, b) in kept.items())
    assert box.relative_perimeter == close(sum(shares), rel=1e-6)
    assert box.volume == (close(volume, rel=1e-6) if kept else None)
    assert box.log10_volume == (close(math.log10(volume), abs=1e-6) if kept else None)


@pytest.mark.parametrize(
    ("lengths", "volume", "log10"),
    [([1e10] * 40, None, 400), ([1e-10] * 40, 0, -400), ([1e-10] * 40 + [1e10] * 40, 1, 0)],
)
def test_a_volume_beyond_the_floats_stays_strict_json(lengths, volume, log10):
    lengths = np.array(lengths)
    lower = 2 * lengths * np.arange(1, len(lengths) + 1)
    jobs = dm.Instance(lower, lower + lengths)
    text = json.dumps(dm.evaluate(jobs, jobs.names).to_dict(), allow_nan=False)
    box = json.loads(text)["optimality_box"]
    assert box["volume"] == (volume and pytest.approx(volume))
    assert box["log10_volume"] == pytest.approx(log10, abs=1e-9)


def test_a_box_pickled_without_the_further_keys_answers_none():
    stored = pickle.loads((DATA / "pickles" / "361be50.pickle").read_bytes())
    evaluation = stored["report"].evaluation
    box = evaluation.optimality_box
    assert (box.relative_perimeter, box.volume, box.log10_volume) == (None, None, None)
    anew = dm.evaluate(dm.example("2011-example"), evaluation.order).optimality_box
    # The last bit of a logarithm depends on the processor.
    shares = {
        key: close(getattr(anew, key)) for key in ("relative_volume", "log10_relative_volume")
    }
    assert box == replace(anew, **shares)
