import numpy as np
from numba.core import caching

from analysis.compiling import compiled
from analysis.sbf import segmentation, select_nodes


def test_nodes_are_selected_where_numba_has_no_folder_to_cache_in(monkeypatch):
    def refuse(_locator):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    segmentation._compiled.cache_clear()
    times = np.arange(400_001.0)
    assert select_nodes(times, np.abs(times - 1000), 1e-3).tolist() == [0, 1000, 400_000]
    segmentation._compiled.cache_clear()


def test_a_full_disk_does_not_stop_a_kernel(monkeypatch):
    def refuse(*_arguments):
        raise OSError(28, "No space left on device")

    def double(number):
        return 2 * number

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", refuse)
    assert compiled(double)(21) == 42
