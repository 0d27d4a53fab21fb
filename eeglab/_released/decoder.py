"""The first release's decoder: today's classifier, and two layers in JAX that its lesson shows."""

import jax
import jax.numpy as jnp

from eeglab.models.classifier import BATCH, Block, Decoder, Design, Weights, predict, train

__all__ = [
    "BATCH",
    "Block",
    "Decoder",
    "Design",
    "Weights",
    "convolve",
    "max_pool",
    "predict",
    "train",
]


def convolve(x: jax.Array, kernel: jax.Array) -> jax.Array:
    """Slide `kernel`, (width, n_in, n_out), along `x`, (n_trials, length, n_in), unpadded."""
    width, _, n_out = kernel.shape
    length = x.shape[1] - width + 1
    patches = jnp.concatenate([x[:, lag : lag + length] for lag in range(width)], axis=-1)
    product = patches.reshape(len(x) * length, -1) @ kernel.reshape(-1, n_out)
    return product.reshape(len(x), length, n_out)


@jax.custom_vjp
def max_pool(pools: jax.Array) -> jax.Array:
    """Return the maximum along axis 2. Its gradient, unlike JAX's, wastes no time counting ties."""
    return pools.max(axis=2)


def _pool_forwards(pools: jax.Array) -> tuple[jax.Array, tuple[jax.Array, jax.Array]]:
    largest = pools.max(axis=2)
    return largest, (pools, largest)


def _pool_backwards(kept: tuple[jax.Array, jax.Array], gradient: jax.Array) -> tuple[jax.Array]:
    pools, largest = kept
    return (jnp.where(pools == largest[:, :, None], gradient[:, :, None], 0),)


max_pool.defvjp(_pool_forwards, _pool_backwards)
