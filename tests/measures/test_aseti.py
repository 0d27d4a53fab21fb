import numpy as np
import pytest
from scipy.signal import argrelmax

from eeglab.datasets import published
from eeglab.measures import aseti


def pulses(intervals):
    """Return a signal whose peaks are the given numbers of samples apart."""
    peaks = np.cumsum([1, *intervals])
    x = np.zeros(peaks[-1] + 2)
    x[peaks] = 1
    return x


def tones(sfreq, seconds):
    """Return a band-limited signal that repeats every minute, at any rate."""
    rng = np.random.default_rng(0)
    freqs, phases = rng.integers(60, 1500, (60, 1)) / 60, rng.uniform(0, 2 * np.pi, (60, 1))
    return np.sin(2 * np.pi * freqs * np.arange(int(seconds * sfreq)) / sfreq + phases).sum(0)


def test_hand_worked_triangles():
    # Points (5,2,2), (2,2,5), (2,5,2) have centroid (3,3,3). The spokes (2,-1,-1), (-1,-1,2)
    # and (-1,2,-1) give two cross products of length sqrt(27), so two areas of half that.
    x = pulses([5, 2, 2, 5, 2])
    assert aseti.attractor(x, 1).tolist() == [[5, 2, 2], [2, 2, 5], [2, 5, 2]]
    assert aseti.swept_area(x, 1) == pytest.approx(np.sqrt(27))
    assert aseti.swept_area(x, 10) == pytest.approx(np.sqrt(27) / 100)


def test_triangles_match_herons_formula():
    points = np.random.default_rng(1).normal(size=(30, 3))
    spokes = np.linalg.norm(points - points.mean(0), axis=1)
    a, b, c = spokes[:-1], spokes[1:], np.linalg.norm(np.diff(points, axis=0), axis=1)
    s = (a + b + c) / 2
    assert aseti.triangle_areas(points) == pytest.approx(np.sqrt(s * (s - a) * (s - b) * (s - c)))


def test_peaks_match_scipy_on_a_quantised_signal():
    x = np.random.default_rng(2).integers(0, 4, 500)
    assert np.array_equal(aseti.peak_indices(x), argrelmax(x)[0])


def test_ignores_unit():
    x = tones(250, 10)
    assert aseti.swept_area(x * 1e-6, 250) == aseti.swept_area(x, 250)


@pytest.mark.parametrize(("sfreq", "seconds"), [(128, 60), (173.61, 60), (1000, 60), (250, 240)])
def test_calibration_removes_rate_and_duration(sfreq, seconds):
    expected = aseti.calibrated_swept_area(tones(250, 60), 250)
    assert aseti.calibrated_swept_area(tones(sfreq, seconds), sfreq) == pytest.approx(
        expected, rel=0.05
    )


def test_calibration_removes_offset_and_mains():
    x = tones(500, 60)
    dirty = x + 4000 + 10 * x.std() * np.sin(2 * np.pi * 50 * np.arange(len(x)) / 500)
    assert aseti.swept_area(dirty, 500) < aseti.swept_area(x, 500) / 10
    assert aseti.calibrated_swept_area(dirty, 500) == pytest.approx(
        aseti.calibrated_swept_area(x, 500), rel=0.02
    )


@pytest.mark.parametrize("measure", [aseti.swept_area, aseti.calibrated_swept_area])
def test_flat_signal_is_undefined(measure):
    with pytest.warns(RuntimeWarning, match="flat"):
        assert np.isnan(measure(np.full(1000, 4000.1), 128))


@pytest.mark.parametrize("measure", [aseti.swept_area, aseti.calibrated_swept_area])
@pytest.mark.parametrize("length", [0, 1, 5])
def test_short_signal_is_refused(measure, length):
    with pytest.raises(ValueError, match=f"length {length}"):
        measure(np.arange(length), 128)


def test_rate_too_low_to_calibrate_is_refused():
    with pytest.raises(ValueError, match="sfreq is 50"):
        aseti.calibrated_swept_area(tones(50, 10), 50)


def test_reference_limits_give_the_stated_shares():
    healthy = np.arange(1000.0).reshape(50, 20)
    counts = np.bincount(aseti.zones(healthy, aseti.reference_limits(healthy)).ravel())
    assert counts.tolist() == [10, 40, 900, 50]


def test_published_table_is_whole():
    table = published.table("aseti_atb").set_index("electrode")
    values = table[published.table("aseti_groups")["code"]]
    assert values.shape == (19, 17)
    assert (values.loc["T4", "1214"], values.loc["Fz", "RH84"]) == (890, 300)


def test_each_of_many_channels_sweeps_its_own_triangles():
    x = np.random.default_rng(3).normal(size=(5, 60))
    x[2] = np.sin(np.arange(60) / 2.5)  # four peaks
    with pytest.warns(RuntimeWarning, match="channel 2 of x: it has fewer than 5 peaks"):
        areas = aseti.swept_area(x, 100)
    expected = [aseti.triangle_areas(aseti.attractor(row, 100)).sum() for row in x]
    expected[2] = np.nan
    np.testing.assert_allclose(areas, expected)
