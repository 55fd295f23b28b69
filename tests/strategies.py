"""Hypothesis strategies for formulas, matrices, butterflies and regions.

A formula is text. A matrix or a butterfly is a *source*: the keywords for it, as in ``xb.certify(**source)``.
"""

import re
from typing import NamedTuple

import numeric_oracle as numeric
from hypothesis import strategies as st


def one_of(text):
    return st.sampled_from(text.split())


def bracket(formula):
    return formula if formula.isalnum() else f"({formula})"


def negative(formula):
    return f"-{bracket(formula)}"


def combined(template, *parts):
    return st.tuples(*parts).map(lambda formulas: template.format(*map(bracket, formulas)))


def signed(formulas):
    return formulas | formulas.map(negative)


# Formulas that simplify. In a disguise, {x} stands for any formula of the value x.

DISGUISES = {
    "0": """sin({1}*pi) cos(pi/{2}) tan(pi*{2}) log({1}) atan({0}) sqrt({0}) sin({0}) Abs({0}) {1}-{1} {0}*pi {0}*exp(1)
        {sqrt(2)}**2-2 CRootOf(x**3-x,1) sqrt(2)*sqrt(3)-sqrt(6) sin(1)+sin(-1) pi-pi atan(1)-pi/4 {0}**2""",
    "1": """exp({0}) cos({0}) cos({2}*pi) sin(pi*{1/2}) tan(pi/4) pi/pi sin(1)**2+cos(1)**2 CRootOf(x**2-1,1) sqrt({1})
        sqrt(3+2*{sqrt(2)})-sqrt(2) {2}*{1/2} log(E) Abs(-{1}) cbrt(1) {sqrt(2)}**0 tan(atan({1})) 4*atan({1})/pi
        2*cos(pi/5)-2*cos(2*pi/5) exp(1)*exp(-1) {1}**(-1/2)""",
    "2": """{sqrt(2)}**2 {1}+{1} sqrt(4) cbrt(8) cbrt(2)**3 1/{1/2} CRootOf(x**2-4,1) exp(log({2})) sec(pi/3)
        log(4)/log(2) tan(pi/3)**2-1 CRootOf(x**3-2,0)**3 (pi+pi)/pi sqrt({2}+2)""",
    "1/2": """cos(pi/3) sin(pi/6) sin(pi*{2}/12) sin(pi*sqrt(2)**2/6)/sqrt(3) tan(atan({1/2})) {1}/{2} sqrt(1/4)
        {2}**(-1) CRootOf(2*x**2-3*x+1,0) cos(pi/4)**2 pi/(2*pi) cos(pi/7)-cos(2*pi/7)+cos(3*pi/7)
        Abs(cos({2}*pi/3))""",
    "sqrt(2)": """sqrt({2}) 2*cos(pi/4) 2*sin(pi*{1/2}/2) CRootOf(x**2-2,1) CRootOf(x**3-x**2-2*x+2,2) sqrt(8)/{2}
        sqrt(3+2*sqrt(2))-{1} tan(pi/8)+{1} 4**(1/4) 2/{sqrt(2)} sqrt(6)/sqrt(3) 1/cos(atan({1}))""",
}
HOLE = re.compile(r"\{(.*?)\}")


@st.composite
def filled(draw, template, depth):
    return HOLE.sub(lambda hole: bracket(draw(disguises(hole[1], depth))), template)


def disguises(plain, depth=2):
    """Formulas of the same value as the plain one, with disguises nested so deep at most."""
    if depth == 0:
        return st.just(plain)
    return st.just(plain) | one_of(DISGUISES[plain]).flatmap(lambda template: filled(template, depth - 1))


def disguises_of_any(formula):
    ways = ["@", "@+{0}", "@*{1}", "@/{1}", "{2}*@-@", "@*{sqrt(2)}/sqrt(2)"]
    return st.sampled_from(ways).flatmap(lambda way: filled(way.replace("@", bracket(formula)), 1))


# Numbers

rationals = one_of("1 2 3 1/2 1/3 2/3 3/2 3/4 5/12 1+1/10**20 1-1/10**20")
radicals = one_of(
    """sqrt(2) sqrt(3) sqrt(6) sqrt(2)/2 sqrt(3)/2 sqrt(2)-1 (1+sqrt(5))/2 sqrt(2/3) sqrt(2+sqrt(2)) sqrt(2-sqrt(2))
    sqrt(5+2*sqrt(6)) sqrt(2)+sqrt(3) cbrt(2) 2**(2/3) 2**(1/4) 3**(-1/3) cbrt(1+sqrt(2)) sqrt(2)+1/10**20"""
)
roots = one_of(
    """CRootOf(x**2-2,0) CRootOf(x**2-x-1,1) CRootOf(x**3-2,0) CRootOf(x**3-x-1,0) CRootOf(x**3-3*x+1,0)
    CRootOf(x**3-3*x+1,1) CRootOf(3*x**2-1,1) CRootOf(x**4-10*x**2+1,2) CRootOf(x**5-x-1,0) CRootOf(x**2-1,0)
    CRootOf(x**4-5*x**2+6,2) CRootOf(x**4-5*x**2+6,3) CRootOf(x**3-2*x,1) CRootOf(x**3-1,0) CRootOf(x**4-4,1)"""
)
multiples_of_pi = st.builds("{}*pi/{}".format, st.integers(-5, 9), st.sampled_from([4, 3, 6, 8, 5, 12, 7]))
trigonometric = st.one_of(
    combined("sin{}", multiples_of_pi),
    combined("cos{}", multiples_of_pi),
    combined("tan{}", multiples_of_pi.filter(lambda angle: numeric.value(f"cos({angle})") != 0)),
)
transcendentals = one_of(
    """pi pi/4 1/pi pi-3 E exp(-1) exp(1/2) exp(sqrt(2)) log(2) log(3) log(1/2) atan(1/2) atan(2) sin(1) cos(1) tan(1)
    sin(-1) cos(2) cos(1+pi/2) sin(1+pi/3) cos(sqrt(2)) sqrt(pi) Abs(3-pi) cos(atan(1/2)) log(pi) exp(sin(1))"""
)
disguised = st.sampled_from(list(DISGUISES)).flatmap(disguises)
simple_numbers = st.one_of(rationals, radicals, roots, trigonometric, transcendentals, disguised)
mixtures = st.one_of(
    simple_numbers,
    combined("{}+{}", simple_numbers, simple_numbers),
    combined("{}*{}", simple_numbers, simple_numbers),
    combined("sqrt(1+{}**2)", simple_numbers),
    combined("Abs({}-1)", simple_numbers),
)
NUMBERS = {
    "rationals": rationals,
    "radicals": radicals,
    "roots": roots,
    "trigonometric": trigonometric,
    "transcendentals": transcendentals,
    "disguised": disguised,
    "mixtures": mixtures,
}

# Formulas with a part that is undefined or not real, and ways to hide that part.

UNDEFINED = """1/{0} {0}/{0} {0}**(-1) tan(pi*{1/2}) tan(2*atan({1})) cot({0}) sec(pi/{2}) csc(pi*{1}) log({0})
    log(cos({1}*pi)) log({1}-{sqrt(2)}) sqrt(-{1}) sqrt({1}-pi) sqrt({sqrt(2)}-3/2) (-{2})**(1/4) sqrt({0}-1/10**40)
    1/(sqrt(2)**2-2) tan(atan(2)+atan(1/2)) CRootOf(x**2+1,0) CRootOf(x**3-2,1)"""
HIDING = """0*{0} {0} {0}*0 {0}-{0} {0}**0 {0}**2 0/{0} 1/{0} {0}/{0} sin(pi)*{0} Abs({0}) atan({0}) exp(0*{0})
    sin({0})**2+cos({0})**2 sqrt(0*{0}) 1+0*{0} cos(pi*{0}**0)"""


@st.composite
def undefined(draw):
    formula = draw(filled(draw(one_of(UNDEFINED)), 1))
    for way in draw(st.lists(one_of(HIDING), min_size=1, max_size=2)):
        formula = way.format(bracket(formula))
    return formula


# Matrices


def tables(entries, m, n):
    return st.lists(st.lists(entries, min_size=n, max_size=n), min_size=m, max_size=m)


def in_pivot_order(rows, point=None):
    run = numeric.eliminate(numeric.matrix({"source": rows}, point), "complete")
    return [[rows[i][j] for j in run.cols] for i in run.rows]


@st.composite
def arrangements(draw, pool, size, point=None, least=1):
    """Rows of a few formulas and their negatives, so that ties abound. Many are singular, and many are pivoted."""
    entries = signed(st.sampled_from([*pool, *pool, "1", "0"]))
    sides = st.sampled_from([*range(2, size + 1), *range(least, size + 1)])
    rows = draw(tables(entries, draw(sides), draw(sides)))
    shape = draw(one_of("plain dependent rotation"))
    if shape == "dependent" and len(rows) > 1:
        rows[-1] = [f"{bracket(a)}-{bracket(b)}" for a, b in zip(rows[0], rows[-2])]
    if shape == "rotation":
        corner = [row[: size // 2] for row in rows[: size // 2]]
        c, s = draw(entries), draw(entries)
        rotation = [[c, s], [negative(s), c]]
        rows = [[f"{bracket(a)}*{bracket(b)}" for a in outer for b in inner] for outer in rotation for inner in corner]
    order = draw(one_of("drawn pivoted reversed"))
    if order == "drawn":
        return rows
    rows = in_pivot_order(rows, point)
    return rows if order == "pivoted" else rows[::-1]


@st.composite
def matrices(draw, numbers, size=4, least=1):
    pool = draw(st.lists(numbers, min_size=1, max_size=2))
    return {"source": draw(arrangements(pool, size, least=least))}


@st.composite
def sign_matrices(draw):
    """Hadamard matrices with some entries in disguise, and perhaps one that is changed."""
    H = [[1]]
    for _ in range(draw(st.sampled_from([2, 1, 0]))):
        H = numeric.kron([[1, 1], [1, -1]], H)
    signs = st.lists(st.sampled_from([1, -1]), min_size=len(H), max_size=len(H))
    row_signs, col_signs = draw(signs), draw(signs)
    one = st.sampled_from(["1", draw(disguises("1")), draw(disguises("1"))])
    spelling = {1: one, -1: one.map(negative)}
    rows = [
        [draw(spelling[r * a * c]) for a, c in zip(row, col_signs)]
        for row, r in zip(draw(st.permutations(H)), row_signs)
    ]
    if draw(st.booleans()):
        i, j = draw(places(rows))
        rows[i][j] = draw(st.just(negative(rows[i][j])) | simple_numbers)
    return {"source": rows}


def places(rows):
    return st.tuples(st.integers(0, len(rows) - 1), st.integers(0, len(rows[0]) - 1))


@st.composite
def undefined_sources(draw):
    formula = draw(undefined())
    name = draw(one_of("source source tan half_tan angles"))
    if name != "source":
        return {name: draw(st.permutations([formula, "1/2"])), "family": "simple"}
    rows = draw(matrices(rationals, size=2))["source"]
    i, j = draw(places(rows))
    rows[i][j] = formula
    return {"source": rows}


# Butterflies

angles = st.one_of(
    one_of("pi/4 pi/2 pi 0 3*pi/2 5*pi/4 pi/8 pi/3 pi/6"),
    one_of("atan(1/2) atan(1/3) atan(2) atan(1) 1 2 1/2 1+pi/4 pi/2-1 pi/2-atan(1/2) 2*atan(1/2) sqrt(2)"),
    multiples_of_pi,
    one_of("pi*{1/2} pi*{1/2}/2 pi/3+{0} atan({1/2}) atan({1}) {1} {0} pi/{2}/3").flatmap(lambda way: filled(way, 2)),
)
tangents = st.one_of(rationals, one_of("0 1 sqrt(2)-1 sqrt(3) tan(pi/8)"), disguised, simple_numbers)
PARAMETERS = {"tan": tangents, "half_tan": tangents, "angles": angles}


@st.composite
def butterflies(draw, name, family=None):
    """Of order 2 or 4, from a few parameters and their negatives."""
    family = family or draw(st.sampled_from(numeric.FAMILIES))
    count = numeric.angle_count(family, draw(st.sampled_from([2, 2, 1])))
    pool = draw(st.lists(PARAMETERS[name], min_size=1, max_size=3))
    return {name: draw(st.lists(signed(st.sampled_from(pool)), min_size=count, max_size=count)), "family": family}


any_butterflies = st.sampled_from(list(PARAMETERS)).flatmap(butterflies)


# Regions


class Region(NamedTuple):
    where: str
    positive: str  # Formulas that are positive on all of it.
    not_negative: str


REGIONS = {
    "open": [
        Region("0<t<1", "t 1-t", "t-t**2"),
        Region("-1<t<1", "1+t 1-t**2", "t**2"),
        Region("1/2<t<3", "t 2*t-1", "3-t"),
        Region("0<s<1, 0<t<1", "s t 2-s-t", "s*t"),
        Region("0<s and 0<t and s+t<1", "s 1-s-t", "s+t"),
    ],
    "closed": [
        Region("0<=t<=1", "1+t 2-t", "t 1-t"),
        Region("-1<=t<=1", "2+t", "1-t 1-t**2 t**2"),
        Region("-2<=t<=-1/2", "-t", "t+2"),
        Region("t in (0,1]", "t", "1-t"),
        Region("0<=s<=1, 0<=t<=1", "1+s*t", "s t s*t"),
    ],
    "unbounded": [
        Region("1<t<oo", "t t-1", "t**2-1"),
        Region("t>=0", "1+t", "t"),
        Region("t<=-1", "-t 1-t", "-1-t"),
        Region("-oo<t<oo", "t**2-t+1", "t**2"),
        Region("0<=s<t", "t t-s", "s"),
        Region("s>=1, 0<t<=1", "s t", "s-t"),
    ],
    "chains": [
        Region("0<s<t<1", "s t t-s", "1-t"),
        Region("0<=s<=t<=1", "1+s", "s t-s 1-t"),
        Region("1>=t>s>=0", "t t-s", "s 1-t"),
        Region("-1<=s<0<t<=1", "-s t t-s", "1+s"),
        Region("0<r<=s<=t<=1", "r s t", "t-r"),
    ],
    "absolute values": [
        Region("|t|<=1", "2-t", "1-t**2 1+t"),
        Region("|t|>=1", "t**2", "t**2-1"),
        Region("0<|t|<1", "t**2 1-t", "1+t"),
        Region("|t-1|<1/2", "t", "2-t"),
        Region("|s|<=|t|<=1", "2+s", "t**2-s**2 1-t"),
        Region("|s|+|t|<=1", "2+s+t", "1-s-t"),
        Region("|s-t|<=1/2, 0<=t<=1", "1+s", "t"),
    ],
    "equalities": [
        Region("t=1/2", "t", "2*t-1"),
        Region("1<=t<=1", "t", "t-1"),
        Region("s=t, 0<t<1", "s t", "s-t"),
        Region("s+t=1, 0<=t<=1", "s+t", "s t"),
        Region("s=2*t, t>0", "s s-t", "t"),
        Region("|s|=|t|, 0<t<=1", "t", "s+t"),
    ],
}
any_regions = st.sampled_from([region for kind in REGIONS.values() for region in kind])
coefficients = st.one_of(
    one_of("1/2 2 1/3 3/2"), one_of("sqrt(2) sqrt(2)/2 cos(pi/5) cbrt(2) pi/4 exp(-1) log(2) sin(1)"), disguised
)


def functions(region):
    """Formulas that are defined and real on the whole region."""
    symbol = st.sampled_from(numeric.symbols(region.where))
    positive = one_of(region.positive) | combined("1+{}**2", symbol)
    not_negative = one_of(f"{region.positive} {region.not_negative}")
    polynomial = st.one_of(
        symbol,
        not_negative,
        combined("{}*{}", symbol, symbol),
        combined("{}*{}", coefficients, symbol),
        combined("{}-{}", coefficients, symbol),
        combined("{}+{}*{}", symbol, coefficients, symbol),
    )
    return st.one_of(
        polynomial,
        combined("{}/{}", polynomial | coefficients, positive),
        combined("sqrt({})", not_negative),
        combined("Abs({})", signed(not_negative)),
    )


@st.composite
def symbolic_matrices(draw, regions=any_regions):
    region = draw(regions)
    pool = draw(st.lists(functions(region), min_size=1, max_size=2))
    rows = draw(arrangements(pool, 3, draw(st.sampled_from(numeric.points(region.where)))))
    if draw(one_of("plain plain heavy")) == "heavy":  # With a heavy diagonal it is likely to be pivoted everywhere.
        weight = "+".join(["1", *(f"{bracket(formula)}**2" for formula in pool)])
        for k in range(min(len(rows), len(rows[0]))):
            rows[k][k] = f"{4 ** (2 - k)}*({weight})"
    return {"source": rows, "where": region.where}


@st.composite
def symbolic_butterflies(draw):
    region = draw(any_regions)
    family = draw(st.sampled_from(numeric.FAMILIES))
    count = numeric.angle_count(family, draw(st.sampled_from([2, 1])))
    symbol = st.sampled_from(numeric.symbols(region.where))
    parameters = signed(st.one_of(symbol, combined("{}/2", symbol), one_of("1/2 1 0")))
    values = draw(st.lists(parameters, min_size=count, max_size=count))
    return {draw(one_of("tan half_tan")): values, "family": family, "where": region.where}
