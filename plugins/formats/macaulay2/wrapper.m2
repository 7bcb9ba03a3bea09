-- Exact linear algebra by the program lsss, which must be on the PATH or be named by LSSS.
--   lsssKernel A      as gens ker A: the columns are a basis of the null space
--   lsssSolve(A, b)   as solve(A, b): one solution of A x = b, or null if there is none
-- The entries lie in ZZ, QQ, ZZ/p or rings of polynomials or fractions over these, and the answer
-- lies in the field of fractions, for general values of the variables. Any other ring has
-- relations that lsss would not see, and is an error. So are a prime above 2^32, and a map between
-- modules that are not free.

-- The variables of a ring and of its coefficients, the innermost first.
variables := R -> (
    if R === ZZ or R === QQ then {}
    else if instance(R, FractionField) then variables last R.baseRings
    else if instance(R, QuotientRing) and ambient R === ZZ then {}
    else if instance(R, PolynomialRing) and isCommutative R and not (options R).Inverses
    then variables coefficientRing R | gens R
    else error("lsss: the ring ", toString describe R, " is not exact, or has relations"))

-- An entry as text, in which those variables are called p_1, p_2, ...
spelt := f -> (
    R := ring f;
    if R === ZZ or R === QQ then toString f
    else if instance(R, FractionField)
    then concatenate("(", spelt numerator f, ")/(", spelt denominator f, ")")
    else if instance(R, QuotientRing) then toString lift(f, ZZ)
    else (
        shift := 1 + #variables coefficientRing R;
        demark("+", apply(listForm f, (powers, c) -> concatenate("(", spelt c, ")",
            for k in positions(powers, e -> e > 0)
            list ("*p_", toString(k + shift), "^", toString powers#k))))))

-- Null, or a matrix whose first column is a solution and whose others span the null space.
solved := (A, b) -> (
    if ring A =!= ring b or numRows A != numRows b or numColumns b != 1
    then error "lsss: b must be one column of A's height and ring";
    if not all({source A, target A, source b, target b}, isFreeModule)
    then error "lsss: the source and target of a map must be free modules";
    V := variables ring A;
    if char ring A >= 2^32
    then error "lsss: Macaulay2 loads numbers wrongly modulo a prime of more than 32 bits";
    F := if ring A === ZZ then QQ else if #V == 0 then ring A else frac ring A;
    n := numColumns A;
    if n == 0 then return if b == 0 then map(F^0, F^1, 0);
    rows := apply(entries A, flatten entries b, (row, c) -> concatenate(
        for j in positions(row, e -> e != 0) list ("(", spelt row#j, ")*x_", toString(j + 1), "+"),
        "(", if c == 0 then "0" else spelt(-c), ")"));
    K := if char F == 0 then "QQ" else "ZZ/" | toString char F;
    if #V > 0 then K = concatenate("(frac(", K, "[p_1..p_", toString(#V), "]))");
    -- No file is made. The shell takes the rest of the input if lsss does not.
    pipe := openInOut ("!\"${LSSS:-lsss}\" solve -q - --from macaulay2 --to macaulay2;"
        | " s=$?; cat > /dev/null; echo \"status $s\"");
    pipe << "R = " << K << "[x_1..x_" << n << "]\neqs = promote(ideal("
        << demark(",\n", append(rows, "0")) << "), R)\n" << closeOut;
    answer := get pipe;
    if isOpen pipe then close pipe;
    if match("lsss: the system is inconsistent", answer) and match("status 1$", answer)
    then return null;
    found := regex("promote\\(ideal\\(([^;]*)\\), R\\);\nstatus 0$", answer);
    if found === null then error "lsss failed; its message is above";
    -- Each generator becomes a pair of the unknown's number and the generator.
    pairs' := replace("^x_([0-9]+)", "\\1,x_\\1", substring(found#1, answer));
    T := F(monoid[Variables => n]);
    p := prepend(0, apply(V, v -> promote(v, F)));
    given := (value("(p, x) -> {" | pairs' | "}"))(p, prepend(0, gens T));
    bound := hashTable for k to #given // 2 - 1 list (given#(2*k) - 1, given#(2*k + 1));
    values' := apply(n, k -> if bound#?k then T_k - bound#k else T_k);
    free := for k to n - 1 list if bound#?k then continue else T_k;
    matrix(F, apply(values', v -> apply(prepend(1_T, free), m -> coefficient(m, v)))))

lsssKernel = A -> submatrix'(solved(A, map(target A, (ring A)^1, 0)), , {0})
lsssSolve = (A, b) -> (x := solved(A, b); if x =!= null then x_{0})
