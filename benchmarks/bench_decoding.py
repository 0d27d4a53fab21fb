"""Chapter 7's two hot spots: the gradient of a network, and centrality in many windows."""

from dataclasses import replace

import jax
import networkx as nx
import numpy as np
import optax

from benchmarks.harness import Row, race, real_eeg
from eeglab._released.decoder import convolve, max_pool
from eeglab.measures.connectivity import eigenvector_centrality, sliding_phase_locking
from eeglab.models.classifier import BATCH, Design, _Network
from eeglab.studies.ch7_decoding.imagery_classifiers import design


def run() -> list[Row]:
    return [gradient(), centrality()]


def gradient() -> Row:
    network, rng = design("two-block"), np.random.default_rng(0)
    x = (real_eeg(BATCH * 594 * 12) / 20).reshape(BATCH, 594, 12).astype(np.float32)
    shapes = [((1, 12, 16), 16), ((3, 16, 16), 16), (288, ())]
    weights = [tuple(np.float32(rng.normal(0, 0.1, shape)) for shape in pair) for pair in shapes]
    rows, labels = np.arange(BATCH), np.float32(np.arange(BATCH) % 2)

    def loss(weights, h):
        for block, (kernel, bias) in zip(network.blocks, weights, strict=False):
            h = convolve(h, kernel)
            h = h[:, : h.shape[1] // block.pool * block.pool]
            h = jax.nn.relu(max_pool(h.reshape(BATCH, -1, block.pool, block.filters)) + bias)
        logits = h.reshape(BATCH, -1) @ weights[-1][0] + weights[-1][1]
        return optax.sigmoid_binary_cross_entropy(logits, labels).mean()

    blocks = tuple(replace(block, dropout=0) for block in network.blocks)
    own, compiled = _Network(Design(blocks), weights, 594), jax.jit(jax.grad(loss))

    def ours():
        own.learn(x, rows, labels, rng)
        return own.gradient

    def peer():
        return np.concatenate([np.ravel(each) for each in jax.tree.leaves(compiled(weights, x))])

    np.testing.assert_allclose(ours(), peer(), atol=1e-3 * np.abs(peer()).max())
    return race(f"Gradient of the thesis's CNN, {BATCH} trials", ours, peer, peer_name="JAX")


def centrality() -> Row:
    film = sliding_phase_locking(real_eeg(64 * 1000).reshape(64, -1), 500) * (1 - np.eye(64))

    def peer():
        graphs = map(nx.from_numpy_array, film)
        return [list(nx.eigenvector_centrality_numpy(g, "weight").values()) for g in graphs]

    np.testing.assert_allclose(eigenvector_centrality(film), peer(), atol=1e-8)
    task = f"Eigenvector centrality, {len(film)} matrices of 64 channels"
    return race(task, lambda: eigenvector_centrality(film), peer, peer_name="networkx", target=5)
