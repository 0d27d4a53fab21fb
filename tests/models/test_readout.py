import numpy as np
import pytest
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression, Ridge

from eeglab.models.readout import fit_readout, principal_components, ridge_path

rng = np.random.default_rng(0)
FEATURES = rng.normal(size=(12, 250)) * np.geomspace(1, 0.02, 12)[:, None] + 3
TARGETS = rng.normal(size=(3, 12)) @ FEATURES + rng.normal(size=(3, 250))


def test_components_match_scikit_learn():
    expected = PCA(0.99).fit_transform(FEATURES.T).T
    np.testing.assert_allclose(principal_components(FEATURES), expected, atol=1e-9)


def test_least_squares_and_ridge_match_scikit_learn():
    plain, shrunk, flat = ridge_path(FEATURES, TARGETS, [0, 0.3, np.inf])
    alpha = 0.3 * 250 * FEATURES.var(axis=1).mean()
    for ours, peer in [(plain, LinearRegression()), (shrunk, Ridge(alpha))]:
        expected = peer.fit(FEATURES.T, TARGETS.T).predict(2 * FEATURES.T).T
        np.testing.assert_allclose(ours(2 * FEATURES), expected, atol=1e-8)
    np.testing.assert_allclose(flat(FEATURES)[:, 7], TARGETS.mean(axis=1))


def test_repeated_feature_shares_its_weight():
    readout = fit_readout([FEATURES[0], FEATURES[0]], 2 * FEATURES[0])
    np.testing.assert_allclose(readout.weights, [1, 1])


def test_ridge_tames_finely_sampled_sines():
    sines = np.sin(np.outer(np.linspace(0.01, 0.3, 200), np.arange(600)) + np.arange(200)[:, None])
    noise = np.random.default_rng(1).normal(size=400)
    plain, shrunk = (np.abs(r(sines)).max() for r in ridge_path(sines[:, :400], noise, [0, 1]))
    assert plain > 100
    assert shrunk < 3


def test_shapes():
    assert fit_readout(FEATURES, TARGETS[0])(FEATURES).shape == (250,)
    assert fit_readout(FEATURES, TARGETS[:1])(FEATURES).shape == (1, 250)
    with pytest.raises(ValueError, match="transpose"):
        fit_readout(FEATURES, TARGETS[:1].T)
    with pytest.raises(ValueError, match="targets has 200 samples and features has 250"):
        fit_readout(FEATURES, TARGETS[:, :200])
    with pytest.raises(ValueError, match="pass the 12 features"):
        fit_readout(FEATURES, TARGETS)(FEATURES.T)
    with pytest.raises(ValueError, match="activity is constant"):
        principal_components(np.ones((3, 10)))


@pytest.mark.parametrize("n_repeated", [0, 1])
def test_many_features_give_the_same_fit_with_or_without_a_repeated_one(n_repeated):
    rng = np.random.default_rng(0)
    features, targets = rng.normal(size=(500, 700)), rng.normal(size=(2, 700))
    features = np.vstack([features, features[:n_repeated]])
    plain, ridged = ridge_path(features, targets, [0, 0.5])
    centred = (features - features.mean(axis=1, keepdims=True)).T
    np.testing.assert_allclose(plain.weights.T, np.linalg.lstsq(centred, targets.T)[0], atol=1e-9)
    theirs = Ridge(0.5 * 700 * features.var(axis=1).mean()).fit(features.T, targets.T)
    np.testing.assert_allclose(ridged(features), theirs.predict(features.T).T, atol=1e-9)
