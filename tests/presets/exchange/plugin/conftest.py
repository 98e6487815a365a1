import itertools
import sys

import pytest

from presets.exchange.export import ExportOptions, export_sound
from presets.exchange.plugin.systems import this_system
from tests.presets.exchange.plugin.bare_host import BareHost
from tests.presets.exchange.plugin.pieces import SOUNDS


@pytest.fixture(scope="session", autouse=True)
def _linker():
    pytest.importorskip("ziglang")
    if this_system() != "linux":
        pytest.skip(f"the plug-in's tests need Linux on x86-64, not {sys.platform}")


@pytest.fixture(scope="session")
def export(tmp_path_factory):
    """Makes a bundle, and moves it away from where it was made."""
    folder, numbers = tmp_path_factory.mktemp("plug-ins"), itertools.count()

    def exported(sound, name="Sound", **options):
        made, elsewhere = folder / f"{name}.vst3", folder / f"moved ü 音 {next(numbers)}"
        export_sound(sound, made, "vst3", ExportOptions(**options))
        elsewhere.mkdir()
        return made.rename(elsewhere / made.name)

    return exported


@pytest.fixture(scope="session")
def bundles(export):
    return {name: export(make(), name) for name, make in SOUNDS.items()}


@pytest.fixture(scope="session")
def host(tmp_path_factory):
    return BareHost(tmp_path_factory.mktemp("host"))
