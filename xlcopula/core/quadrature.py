"""Quadrature rules as arrays of nodes and weights."""

import functools
import math

import numpy as np
from numpy.polynomial import legendre

from xlcopula.core.probability import Array, Prob


@functools.cache
def gauss_legendre(order: int) -> tuple[Array, Array]:
    """Nodes and weights on [−1, 1]."""
    return legendre.leggauss(order)


@functools.cache
def gauss_kronrod(order: int) -> tuple[Array, Array, Array]:
    """2·order + 1 nodes on [−1, 1], their weights, and those of the Gauss rule among them."""
    x, w = gauss_legendre(2 * order + 2)
    basis = legendre.legvander(x, order + 1)
    # The new nodes are the roots of Stieltjes' polynomial, which these products define.
    products = (basis[:, :-1].T * (w * basis[:, order])) @ basis
    stieltjes = np.append(np.linalg.solve(products[:, :-1], -products[:, -1]), 1.0)
    nodes, gauss_weights = np.empty(2 * order + 1), np.zeros(2 * order + 1)
    nodes[::2] = legendre.legroots(stieltjes).real
    nodes[1::2], gauss_weights[1::2] = gauss_legendre(order)
    integrals = np.append(2.0, np.zeros(2 * order))
    return nodes, np.linalg.solve(legendre.legvander(nodes, 2 * order).T, integrals), gauss_weights


def on_panels(edges: Array, order: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights, a row for each panel between consecutive edges."""
    x, w = gauss_legendre(order)
    half = np.diff(edges)[..., None] / 2
    return edges[..., :-1, None] + half * (1 + x), half * w


def nested_steps(low: float, high: float, step: float) -> tuple[Array, Array]:
    """Trapezoid nodes, and two rows of weights: at this step, and at twice it for the error."""
    index = np.arange(math.floor(low / step), math.ceil(high / step) + 1)
    return index.astype(float) * step, np.array(
        [np.full(len(index), step), np.where(index % 2, 0, 2 * step)]
    )


def tanh_sinh(step: float) -> tuple[Prob, Array]:
    """Nodes on (0, 1) that crowd toward both ends, with `nested_steps`' two rows of weights."""
    t, weights = nested_steps(-3, 3, step)
    nodes = Prob.from_logit(math.pi * np.sinh(t))
    return nodes, weights * math.pi * np.cosh(t) * nodes.p * nodes.q


def half_line(step: float) -> tuple[Array, Array]:
    """The same from 0 to about 120, for an integrand that decays exponentially."""
    t, weights = nested_steps(-3.25, 4.75, step)
    nodes = np.exp(t - np.exp(-t))
    return nodes, weights * nodes * (1 + np.exp(-t))
