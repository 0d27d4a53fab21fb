import numpy as np
from numpy.testing import assert_allclose

from eeglab.models._vector_maths import cos_sin, exp_in_place, log_in_place


def test_cosine_and_sine_match_numpy():
    angles = np.r_[np.linspace(-2000, 2000, 10001), np.pi * np.arange(-4, 5) / 2]
    cos, sin = np.empty((2, len(angles)))
    cos_sin(angles, cos, sin)
    assert_allclose(cos + 1j * sin, np.exp(1j * angles), rtol=0, atol=1e-12)


def test_exponential_matches_numpy_and_still_overflows():
    x = np.r_[np.linspace(-40, 40, 10001), -1e300, 1e3, np.nan]
    expected = np.r_[np.exp(x[:-3]), np.exp(-40), np.inf, np.nan]
    exp_in_place(x)
    assert_allclose(x, expected, rtol=1e-13)


def test_logarithm_matches_numpy_to_the_last_digits():
    edges = np.outer([0.5**0.5, 1, 2**0.5, 2], 1 + np.arange(-3, 4) * 2e-16).ravel()
    x = np.r_[np.logspace(-307, 308, 10001), np.linspace(0.5, 2, 10001), edges]
    expected = np.log(x)
    log_in_place(x)
    assert_allclose(x, expected, rtol=1e-15)


def test_logarithm_of_zero_is_finite():
    x = np.zeros(1)
    log_in_place(x)
    assert_allclose(x, np.log(2.0**-1023))
