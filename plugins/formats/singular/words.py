"""The words that Singular 4.3 has at its start."""

from lsss_bridge.plugin.languages import words

RESERVED = words(
    """ASSUME Current ERROR GCD IN LIB NF RETURN TRACE alias align and apply attrib bareiss
    basering betti bigint bigintmat bracket branchTo break breakpoint char char_series charstr
    chinrem cleardenom close coef coeffs continue contract convhull cring dbprint def defined
    deg degBound degree delete denominator det diff dim div division dump echo eliminate else
    envelope eval example execute exit export exportto extgcd facstd factmodd factorize farey
    fetch fglm fglmquot find finduni for forif freemodule fres frwalk gcd gen getdump help
    highcorner hilb homog hres ideal if imap impart importfrom indepSet insert int interpolation
    interred intersect intmat intvec jacob janet jet kbase keepring kernel kill killattrib
    koszul kres laguerre lead leadcoef leadexp leadmonom lift liftstd link list listvar load
    lres ludecomp luinverse lusolve map matrix maxideal memory minbase minor minpoly minres mod
    module modulo monitor monomial mpresmat mres mstd mult multBound multiplicity nameof names
    nc_algebra ncalgebra ncols newline newstruct noether not npars nres nrows number numerator
    nvars open oppose opposite option or ord ordstr package pagewidth par parameter pardeg
    parstr pause poly polyBucket preimage prime primefactors print printlevel proc prune
    pyobject qhweight qrds qring quit quote quotient random rank read reduce regularity repart
    reservedName reservedNameList resolution restart resultant return rightstd ring ring_list
    ringlist rtimer rvar sba setring short simplex simplify size slimgb smatrix sortvec sqrfree
    sres status std string subst system syz tensor test timer trace transpose twostd type typeof
    univariate uressolve vandermonde var variables varstr vdim vector verbose voice waitall
    waitfirst wedge weight while whileif write"""
)
"""Its `reservedNameList()`."""
PREDEFINED = words(
    """Float QQ Standard Top ZZ create_ring crossprod datetime fprintf groebner hilbRing max min
    par2varRing printf qslimgb quot quotient1 quotient2 quotient3 quotient4 quotient5
    quotientList res sprintf stdfglm stdhilb weightKB"""
)
"""Its `names(Top)`."""
