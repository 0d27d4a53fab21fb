"""Two networks have no noise, and promise that seed 0 goes on from where the fit ended."""

import numpy as np
import pytest

from eeglab.models import HopfNetwork, WeaklyCoupled
from eeglab.models.weakly_coupled import THESIS_SFREQ, Network


def test_the_hopf_network_continues_a_steady_tone_in_phase():
    tone = 20 * np.cos(2 * np.pi * 5.03 * np.arange(1200) / 100)
    ahead = HopfNetwork(n_oscillators=1, band=(5.0299, 5.0301)).fit(tone[:1000], 100).simulate(200)
    assert np.corrcoef(ahead, tone[1000:])[0, 1] > 0.9


def test_the_weakly_coupled_network_continues_a_sum_of_its_own_nodes():
    own = 10 * Network(n_nodes=20).simulate(2300)[:5].sum(axis=0)
    ahead = WeaklyCoupled(n_nodes=20, ridge=0).fit(own[:2000], THESIS_SFREQ).simulate(300)
    assert np.corrcoef(ahead, own[2000:])[0, 1] > 0.9


@pytest.mark.parametrize("model", [HopfNetwork(20, (4.9, 5.1)), WeaklyCoupled(n_nodes=20, ridge=0)])
def test_a_network_rebuilds_what_it_can_make(model):
    with pytest.raises(ValueError, match="call fit"):
        model.rebuild()
    if isinstance(model, HopfNetwork):
        x = 7 + 20 * np.cos(2 * np.pi * 5 * np.arange(2000) / THESIS_SFREQ)
    else:
        x = 7 + 10 * Network(n_nodes=20).simulate(2000)[:5].sum(axis=0)
    assert np.abs(model.fit(x, THESIS_SFREQ).rebuild() - x).mean() < 0.25 * x.std()
