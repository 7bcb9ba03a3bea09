"""The built-in formats: a module for each, which knows no other.
They import only `lsss_bridge.plugin` and the modules under it."""

from lsss_bridge.plugin import Format, hookimpl

from .form.format import Form
from .gp.format import Gp
from .json_files import Json
from .kira import Kira
from .linbox import LinBox
from .macaulay2.format import Macaulay2
from .maple import Maple
from .mathematica import Mathematica
from .matlab import Matlab
from .matrix_market import MatrixMarket
from .maxima import Maxima
from .python.formats import Python, Sage
from .reduce import Reduce
from .singular.format import Singular
from .tables.delimited import Csv
from .tables.mat_files import Mat
from .tables.numpy_files import NumPy
from .text import Text


@hookimpl
def lsss_formats() -> list[Format]:
    languages = [Reduce(), Maple(), Mathematica(), Maxima(), Kira(), Text()]
    languages += [Matlab(), Form(), Singular(), Gp(), Macaulay2()]
    languages += [Python(), Sage()]
    return [*languages, LinBox(), MatrixMarket(), Csv(), NumPy(), Mat(), Json()]
