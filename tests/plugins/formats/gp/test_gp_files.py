"""GP's files, without GP."""

from lsss_bridge import testing
from lsss_plugins.formats.gp.format import Gp


def test_conforms():
    testing.check_format(Gp(), count=30)
