"""The names that Macaulay2 1.21 has at its start: the keys of its `dictionaryPath`."""

from lsss_bridge.plugin.languages import words

PATTERN = r"(?!v)[A-Za-z0-9]*[A-Z][a-z]{2}[A-Za-z0-9]*|o[0-9]+"
"""For those with a capitalised word in them, and the labels of a session's answers."""
OTHERS = words(
    """BKZ CC EXAMPLE GF GTZ HH LLL NTL OO POSIX QQ RR RRi SPACE SVD SYNOPSIS TEST URL Up ZZ about
    abs accumulate acos acosh acot acoth adjoint agm alarm all ambient ancestor ancestors and
    ann annihilator antipode any append apply apropos argument ascii asin asinh ass assert atan
    atan2 atanh autoload backtrace basis benchmark betti between binomial borel break cache
    capture catch ceiling char characters check chi class clean close closeIn code codim
    coefficient coefficients cohomology coimage coker cokernel columnate combine commonest
    comodule complement complete components compose compositions compress concatenate conductor
    cone conjugate content continue contract copy copyright cos cosh cot coth cover csc csch
    current dd debug decompose default degree degrees delete demark denominator depth describe
    det determinant diameter dictionary diff difference dim disassemble discriminant dismiss
    distinguished do doc document drop dual echoOn edit eigenvalues eigenvectors eint elements
    eliminate else end endl entries environment erase erf erfc error euler eulers even examples
    exec exit exp expm1 exponents export expression extend factor false first firstkey flatten
    flip floor flush fold for forceGB fork format formation fpLLL frac fraction frames from gb
    gcd gcdLLL genera generator generators gens genus get getWWW getc getenv global gramm
    groupID hash heft height help hermite hh hold homogenize homology homomorphism hooks html
    hypertext id ideal idealizer identity if ii image in incomparable indeterminate index
    indices infinity info input insert instance instances integrate intersect intersectInP
    intersection interval inverse isLLL isc iterator jacobian join ker kernel kernelLLL keys
    kill koszul last lcm left length lift liftable lines list lngamma load local localize locate
    log log1p lookup makeS2 map markedGB match mathML matrix max member memoize merge method
    methods midpoint min mingens mingle minors minprimes minus mkdir mod module modulo monoid
    monomials multidegree multidoc multigraded multiplicity mutable nanosleep needs net new
    newline next nextkey norm not notify null nullhomotopy number numcols numerator numeric
    numgens numrows odd oeis of on oo ooo oooo openIn options or order override pack package pad
    pager pairs parent part partition partitions parts path pdim peek permanents permutations
    pfaffians pi pivots plus poincare poincareN polarize poly position positions power powermod
    precision preimage prepend presentation pretty print printerr processID product profile
    promote protect prune pseudocode quit quotient radical random rank read readlink realpath
    regex regularity relations remainder remove reorganize replace res reshape resolution
    restart resultant return reverse right ring rootURI roots rotate round rsort run same
    saturate scan schedule sec sech select separate sequence set setup sheaf shield show sin
    sinh size size2 sleep solve sort source span splice splitWWW sqrt stack status stderr stdio
    step sub sublists submatrix subquotient subscript subsets substitute substring subtable sum
    super superscript support switch symbol synonym syz table take tally tan tanh target tensor
    terms tests tex then throw time times timing to toCC toRR toRRi top trace transpose trim
    true truncate try tutorial ultimate unbag uncurry undocumented uniform unique unsequence
    unstack use utf8 utf8check utf8substring value values variety vars vector versalEmbedding
    version viewHelp wait when whichGm while width wikipedia wrap xor youngest zero zeta"""
)
