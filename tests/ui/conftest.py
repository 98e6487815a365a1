import gc

import pytest

from ui import theme
from ui.studio import Studio


@pytest.fixture(scope="session")
def themed(qapp):
    theme.apply(qapp)
    return qapp


@pytest.fixture
def studio(themed, qtbot):
    """A studio without devices. As in the application, only this thread collects garbage."""
    gc.disable()
    made = Studio()
    yield made
    made.close()
    gc.collect()
    gc.enable()
