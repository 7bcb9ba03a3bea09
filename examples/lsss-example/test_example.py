from lsss_example import DENSE, FIX_VALUES, TABLE

from lsss_bridge import testing


def test_conformance():
    testing.check_format(TABLE)
    testing.check_pass(FIX_VALUES)
    testing.check_solver(DENSE)
