"""A system that is taken for want of a known solver call is not taken in silence."""

import pytest

from support import lsss


def warning(format, text):
    result = lsss("solve", "-", "--from", format, stdin=text.encode())
    assert result.status == 0, result.err
    return "is not followed" in result.err


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("gp", "A=[1,2;3,1]; print(matsolvemod(A,5,[1,3]~))\n"),
        ("gp", "A=[1,2;3,6]; print(matkerint(A~))\n"),
        ("gp", "A=[1,2;3,1]; print(matrank(A*Mod(1,5)))\n"),
        ("macaulay2", "A=matrix(QQ,{{1,2},{3,4}}); print toString(matrix(QQ,{{5},{6}})//A)\n"),
        ("macaulay2", "A=matrix(QQ,{{1,2},{3,6}}); print nullSpace mutableMatrix transpose A\n"),
        ("macaulay2", "R=QQ[x,y]; I=ideal(x-1); print toString trim(I+ideal(y-2))\n"),
        ("singular", 'LIB "primdec.lib"; ring r=0,(x,y),dp; ideal I=x-1; minAssGTZ(I+ideal(y-2));'),
        ("matlab", "A=[1 2;3 4]; b=[5;6]; x=inv(A)'*b\n"),
        ("matlab", "A=[1 2;3 4]; b=[5;6]; R=rref(A); x=lsqnonneg(A,b)\n"),
        (
            "python",
            "from sympy import *\nB=Matrix([[1,2],[3,4]])\nB.rref()\nB.QRsolve(Matrix([1,1]))\n",
        ),
        ("mathematica", "A = {{1, 2}, {3, 4}};\nPrint[LeastSquares[A, {1, 1}]]\n"),
    ],
)
def test_a_later_statement_that_may_solve_something_else(format, text):
    assert warning(format, text)


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("gp", "A=[1,2;3,1]; print(A)\n"),
        ("matlab", "A=[1 2;3 4]; disp(A); size(A)\n"),
        ("mathematica", "eqs = {x == 1};\nPrint[Length[eqs]]\n"),
        ("maple", "eqs := [x = 1]: nops(eqs);"),
    ],
)
def test_showing_it_is_no_reason(format, text):
    assert not warning(format, text)
