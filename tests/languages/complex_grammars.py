"""What may be typed for a complex matrix. The notation and the cautions are those of generator.py and grammars.py.

C has no grammar here, since its complex types are refused.
"""

from .generator import Grammar, Rule
from .grammars import FLAT, LISTS

TRICKY_SHARE = 0.7

# § stands for the imaginary unit: a suffix such as the i of 2i, or a product such as *I.
PLAIN = "<n>+<n>§   <n>-<n>§   -<i>+<d>§   <d>-<d>§   <n> + <n>§   -<d> - <n>§   <n>§   -<d>§   <n>   0"
TRAPS = """
    <n> +<n>§   <n> -<n>§   <n>+ <n>§   <n>. +<n>.§   <n>§ -<n>   1/<n>§   <n>+<odd>/<n>§   <n>§/<odd>   <n>§^2
    -<n>§^2   <p>^<p>§   <n>§^-1   <n>§*<n>§   (<n>+<n>§)^2   1/(<n>-<n>§)   <n>e-<p>§   <n>+0§
"""


def entries(unit, ordinary, tricky, power="^"):
    return Rule(f"{PLAIN}   {ordinary}".replace("§", unit), f"{TRAPS.replace('^', power)}{tricky}".replace("§", unit))


def grammar(**rules):
    return Grammar(TRICKY_SHARE, **rules)


OCTAVE = grammar(
    statement=Rule(
        "<value>   <A> = <value>   <A> = <value>;",
        "i = <n>;↵<A> = [1 i; <n>*i 2i];   j = <n>; <A> = j*<matrix>;   <A> = <value>;↵<A> = <A>';",
    ),
    value=Rule(
        "<matrix>   <matrix>   <matrix>'   <matrix>.'   <n>*<matrix>   <matrix>/<n>   (<n>+<n>i)*<matrix>",
        """
        <matrix>'.'   <matrix>''   transpose(<matrix>)   ctranspose(<matrix>)   conj(<matrix>)   conj(<matrix>')
        real(<matrix>)   i*<matrix>'   (i*<matrix>)'   <matrix>'*<n>j   <matrix>/<n>i   1/<n>i*<matrix>
        <n>+<n>i*<matrix>   ctranspose(<n>i*<matrix>)   single(<matrix>)   complex([1 <n>; <n> 4], [<n> 6; 7 <n>])
        (<n>+<n>i)'*<matrix>
        """,
    ),
    matrix=Rule("[<rows>]", "[[<rows>]', [<rows>].']   [<n>. +<n>.j <n>. -<n>.j]"),
    rows=Rule("x x¦; ¦   x, x¦; ¦   x,x¦;¦   x  x¦↵ ¦", "[x x]¦; ¦   [x x]¦↵¦   (x) (x)¦; ¦"),
    entry=entries(
        "i",
        "i   -j   <n>-<n>j   <n>+<n>*i   exp(2*pi*i/<n>)   complex(<n>,-<d>)",
        """
        I   <n>I   1/<n>J   1/<n>j   1/<n>*i   i^<n>   <n> i   i -<n>   <n>i'   (<n>+i)'   (<n>+i).'   conj(<n>+<n>i)
        exp(2i*pi/<n>)   sqrt(<n>i)   abs(<n>+<n>i)   single(<d>+<d>i)   <n>d<p>i   complex(<n>)
        """,
    ),
)

PARI = grammar(
    statement=Rule("<value>   <A> = <value>;", "i = <n>;↵<A> = [1, i; I, 2];"),
    value=Rule(
        "<matrix>   <matrix>   <matrix>~   <n>*<matrix>   I*<matrix>   <matrix>/(<n>+I)",
        """
        mattranspose(<matrix>)   conj(<matrix>)   conj(<matrix>~)   (I*<matrix>)~   <matrix>~/<n>*I
        matadjoint([I, <n>; <n>, <n>-I])   real(<matrix>)   conj(<n>+I)*<matrix>
        """,
    ),
    matrix=Rule("[<rows>]   Mat([<rows>])"),
    rows=Rule("x, x¦; ¦   x,x¦;¦"),
    entry=entries(
        "*I",
        "I   -I   <odd>/<n>-I/<n>   exp(2*Pi*I/<n>)",
        "I^<n>   I()   conj(<n>+<n>*I)   norm(<n>+I)   abs(<n>+I)   sqrt(I)   log(I)",
    ),
)

MAXIMA = grammar(
    statement=Rule("<value>   <A>: <value>;", "<A>: <value>*%i;   i: <n>$↵<A>: matrix([1, i], [%i, 2]);"),
    value=Rule(
        "<matrix>   <matrix>   transpose(<matrix>)   <n>*<matrix>   <matrix>/(<n>+%i)",
        """
        ctranspose(<matrix>)   conjugate(<matrix>)   conjugate(transpose(<matrix>))   ctranspose(%i*<matrix>)
        adjoint(matrix([%i, <n>], [<n>, 1]))   realpart(<matrix>)   <matrix>*%i   %i * <matrix>   '<matrix>
        %i*<matrix>
        """,
    ),
    matrix=Rule("matrix(<rows>)"),
    rows=Rule(LISTS, "[ x , x ]¦ , ¦   [x↵,x↵]¦,¦"),
    entry=entries(
        "*%i",
        "%i   -%i   %i+<n>   <n>*%i-<n>   exp(2*%pi*%i/<n>)",
        """
        %i^<n>   %i + <n>   <n>*%i - <n>   %i-%pi   %i-sqrt(<n>)   %e^(%i*%pi/<n>)   %e^%i   conjugate(<n>+%i)
        cabs(<n>+%i)   sqrt(%i)   (-1)^(1/4)
        """,
    ),
)

R = grammar(
    statement=Rule("<value>   <A> <- <value>", "i <- <n>↵<A> <- matrix(c(1, i, 1i, 2), 2)"),
    value=Rule(
        "<matrix>   <matrix>   t(<matrix>)   <n> * <matrix>   (<n>+<n>i) * <matrix>",
        """
        Conj(<matrix>)   Conj(t(<matrix>))   t(1i * <matrix>)   <matrix> / <n>i   1/<n>i * <matrix>   Re(<matrix>)
        <matrix>^T   <n>+<n>i * <matrix>   as.matrix(<matrix>)
        """,
    ),
    matrix=Rule(
        "matrix(c(<flat>), <r>)   matrix(c(<flat>), nrow = <r>, byrow = TRUE)   rbind(<rows>)   cbind(<rows>)",
        "structure(c(<flat>), dim = c(<r>L, <c>L))   matrix(complex(real = 1:4, imaginary = <n>), 2)",
    ),
    rows=Rule("c(x, x)¦, ¦   c(x,x)¦,↵  ¦"),
    flat=FLAT,
    entry=entries(
        "i",
        "1i   exp(2i*pi/<n>)",
        """
        complex(1, <n>)   complex(1, <n>, <n>)   complex(real = <n>, imaginary = <n>)   Conj(<n>+<n>i)   Mod(<n>+1i)
        complex(modulus = <n>, argument = 1)   sqrt(-<n>+0i)   as.complex(<n>)   0x<hex>i   <n>i**2
        """,
    ),
)

PYTHON_STATEMENT = Rule("<value>   <A> = <value>", "j = <n>↵<A> = j * <matrix>   I = <n>↵<A> = I * <matrix>")
PYTHON_VALUES = """
    <matrix>.transpose()   <matrix>.conjugate()   <matrix>.conjugate().T   (1j * <matrix>).T   <matrix> / <n>j
    1/<n>j * <matrix>
"""

NUMPY = grammar(
    statement=PYTHON_STATEMENT,
    value=Rule(
        "<matrix>   <matrix>   <matrix>.T   <matrix>.conj().T   <n> * <matrix>   (<n>+<n>j) * <matrix>",
        PYTHON_VALUES
        + """
        <matrix>.conj()   <matrix>.T.conj()   1j * <matrix>.conj().T   (1j * <matrix>).conj().T   <matrix>.real
        np.transpose(<matrix>)   np.conj(<matrix>).T   np.matrix([<rows>]).H   <matrix>.mT   <matrix>.astype(float)
        <matrix>.astype(np.complex64)   <d> * np.array([<rows plain>], dtype=np.complex64)   [<rows plain>]
        <d>j * np.array([[<d>, <n>], [<n>, <d>]], dtype=np.float32)   1j * np.array([[<n>, 1], [1, <n>]], dtype=np.int8)
        """,
    ),
    matrix=Rule(
        """
        np.array([<rows>])   np.array([<rows>])   np.matrix([<rows>])   np.array([<rows>], dtype=complex)
        np.array([<rows>], dtype=np.complex128)
        """,
        """
        np.array([<rows plain>], dtype=np.complex64)   np.array([<rows>], dtype='c8')   np.complex64([<rows plain>])
        np.array([<rows plain>], np.csingle)   np.array([<rows>], dtype='D')   np.array([<rows>], dtype=object)
        np.array([<rows>], dtype=bool)   np.matrix('<n>+<n>j <n>; <n> -<n>j')
        """,
    ),
    rows=Rule(LISTS),
    plain=Rule(PLAIN.replace("§", "j")),
    entry=entries(
        "j",
        "1j   complex(<n>, -<d>)   np.exp(2j*np.pi/<n>)",
        """
        1/<n>J   0<oct>j   complex(<n>)   complex(<n>j, <n>j)   complex('<n>+<n>j')   np.conj(<n>+<n>j)   abs(<n>+<n>j)
        (<n>+<n>j).imag   np.complex64(<d>+<d>j)   np.complex128(<d>+<d>j)   np.float32(<d>)*1j   np.float32(<d>)+<d>j
        np.sqrt(-<n>+0j)   Fraction(1, <odd>)*1j
        """,
        power="**",
    ),
)

SYMPY = grammar(
    statement=PYTHON_STATEMENT,
    value=Rule(
        "<matrix>   <matrix>   <matrix>.T   I*<matrix>   <matrix>/(<n> + I)",
        PYTHON_VALUES
        + """
        <matrix>.H   <matrix>.C   <matrix>.adjoint()   adjoint(<matrix>)   transpose(<matrix>)   conjugate(<matrix>)
        adjoint(I*<matrix>)   I*adjoint(<matrix>)   exp(I*pi/<n>)*<matrix>
        """,
    ),
    matrix=Rule("Matrix([<rows>])   sp.Matrix([<rows>])   Matrix(<r>, <c>, [<flat>])"),
    rows=Rule(LISTS),
    flat=FLAT,
    entry=entries(
        "*I",
        "I   -I   Rational(1, <n>) - sqrt(<n>)*I/2   exp(2*pi*I/<n>)",
        "sp.I   I**<n>   1/<n>j   <n>j**2   conjugate(<n> + I)   Abs(<n> + I)   im(<n> + I)   sqrt(I)   E**(I*pi/<n>)",
        power="**",
    ),
)
