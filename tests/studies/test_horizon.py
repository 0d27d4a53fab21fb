import numpy as np
import pytest

from eeglab.models.baselines import Autoregression, fit_autoregression, fit_autoregressions
from eeglab.studies.ch3_echo_state import horizon

PROCESS = Autoregression(np.array([0.9]), mean=40.0, noise_sd=10.0)
SEGMENTS = np.array([PROCESS.simulate(3000, seed) for seed in range(6)])
OPTIONS = {"n_train": 1600, "horizons": (1, 5, 20), "n_units": 30}


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EEGLAB_CACHE", str(tmp_path))


@pytest.mark.parametrize("model", horizon.MODELS)
@pytest.mark.parametrize("origin", [0, 300])
def test_samples_after_the_origin_change_no_forecast(model, origin):
    changed = SEGMENTS.copy()
    changed[:, 1600 + origin :] *= -50
    before, after = (horizon.forecasts(x, model, **OPTIONS) for x in (SEGMENTS, changed))
    np.testing.assert_array_equal(before[:, : origin + 1], after[:, : origin + 1])
    assert not np.allclose(before[:, origin + 1], after[:, origin + 1])


def test_all_origins_at_once_equal_running_on_from_each():
    ours = horizon.forecasts(SEGMENTS, "AR(30)", **OPTIONS)
    x = SEGMENTS[2]
    expected = fit_autoregression(x[:1600]).forecast(x[:1700], 20)[[0, 4, 19]]
    np.testing.assert_allclose(ours[2, 100], expected)


def test_every_model_comes_near_the_theoretical_skill():
    best = 1 - np.sqrt(1 - 0.9 ** (2 * np.array(OPTIONS["horizons"])))
    for result in horizon.compare({"AR(1)": SEGMENTS}, **OPTIONS).values():
        np.testing.assert_allclose(result.skill.mean(axis=0), best, atol=0.035)


def test_only_the_reservoir_forecasts_a_chaotic_map():
    x = np.empty((2, 2000))
    x[:, 0] = 0.2, 0.3
    for t in range(1, 2000):
        x[:, t] = 3.99 * x[:, t - 1] * (1 - x[:, t - 1])
    results = horizon.compare({"map": x}, horizon.MODELS[2:], **OPTIONS)
    linear, echo = (result.skill[:, 0].mean() for result in results.values())
    assert linear < 0.1
    assert echo > 0.6


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="horizon is 0"):
        horizon.forecasts(SEGMENTS, "AR(30)", horizons=[0])
    with pytest.raises(ValueError, match="segments is flat in row 1"):
        horizon.forecasts([SEGMENTS[0], np.ones(3000)], "AR(30)")


def test_orders_fitted_together_equal_those_fitted_alone():
    for order, model in zip([9, 2], fit_autoregressions(SEGMENTS[0], [9, 2]), strict=True):
        alone = fit_autoregression(SEGMENTS[0], order)
        np.testing.assert_array_equal(model.coefficients, alone.coefficients)
        assert model.noise_sd == alone.noise_sd
