from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from xlcopula.core.cache import Cache, cached, fingerprint
from xlcopula.core.margins import Empirical, Gamma, Weibull


def test_it_stays_within_its_bytes_and_keeps_what_is_used():
    cache = Cache(max_bytes=100_000)
    first = cache.fetch("first", lambda: np.zeros(1000))
    for key in range(100):
        cache.fetch(key, lambda: np.zeros(1000))
        assert cache.fetch("first", list) is first
        assert cache.bytes <= 100_000
    assert cache.fetch(0, lambda: "computed again") == "computed again"


def test_threads_get_their_own_answers():
    cache = Cache(max_bytes=20_000)
    keys = [key % 97 for key in range(3000)]
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda key: cache.fetch(key, lambda: key * key), keys))
    assert answers == [key * key for key in keys]


def test_a_remembered_array_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        cached(lambda size: (np.ones(size),))(3)[0][0] = 2


def test_keys_follow_values():
    long = np.arange(5000.0)
    changed = np.where(long == 2500, 2500.5, long)
    assert fingerprint(Empirical.of(long)) == fingerprint(Empirical.of(long.copy()))
    assert fingerprint(Empirical.of(long)) != fingerprint(Empirical.of(changed))
    assert fingerprint(Gamma(2, 3)) != fingerprint(Weibull(2, 3))
    assert fingerprint(np.ones((1, 2))) != fingerprint(np.ones((2, 1)))
