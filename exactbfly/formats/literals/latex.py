"""A formula in LaTeX, rewritten in our own grammar."""

import re

from exactbfly.errors import InputError, excerpt
from exactbfly.runtime import check_limit

_TOKEN = re.compile(r"\\operatorname\s*\{\w+\}|\\[A-Za-z]+|[0-9]+\.?[0-9]*|\.[0-9]+|\S")
_SPACING = re.compile(r"\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![A-Za-z])|\\[,;:! ]|~|\\phantom\{[-+0]*\}")
_UPRIGHT = re.compile(r"\\(?:mathrm|text|rm) ?\{([eij])\}|\\([ij])math(?![A-Za-z])")
_FUNCTIONS = ("sin", "cos", "tan", "sec", "csc", "cot", "exp", "log", "ln", "atan", "arctan", "CRootOf")
_BOLD = (r"\mathbf", r"\boldsymbol", r"\textbf")  # as pivots are marked
_MARKS = {r"\cdot": "*", r"\times": "*", "−": "-"}
_CLOSING = {"{": "}", "(": ")", "[": "]", "|": "|"}


def from_latex(text: str, symbols: tuple[str, ...]) -> str:
    """``symbols`` are the names that the user has declared. They settle whether ``t_{1}`` is t1 or t_1."""
    if re.fullmatch(r"[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?", text):
        return text
    try:
        return _Translator(_UPRIGHT.sub(r" \1\2", _SPACING.sub(" ", text)), symbols).until("")
    except InputError as error:
        raise InputError(f"cannot read '{text[:60]}': {error}") from None


class _Translator:
    def __init__(self, text: str, symbols: tuple[str, ...]) -> None:
        self.unread = _TOKEN.findall(text)[::-1]
        self.symbols, self.depth = symbols, 0

    def peek(self) -> str:
        return self.unread[-1] if self.unread else ""

    def take(self) -> str:
        if not self.unread:
            raise InputError("it ends too soon")
        return self.unread.pop()

    def until(self, closing: str) -> str:
        """Everything up to a closing bracket, with a * between factors that stand side by side."""
        pieces: list[str] = []
        previous, divided = "operator", False
        while self.peek() != closing:
            token = _MARKS.get(self.peek(), self.peek())
            if token and token in "+-*/,":
                self.take()
                pieces.append(token)
                previous, divided = "operator", token == "/"
                continue
            is_number = token[:1].isdigit() or token[:1] == "." or token in _BOLD
            factor = self.power()
            if previous != "operator":
                is_mixed_number = previous == "number" and re.fullmatch(r"\(\([0-9]+\)/\([0-9]+\)\)", factor)
                if divided or is_number or is_mixed_number:
                    raise InputError(r"what stands side by side may not be a product: write \cdot or brackets")
                pieces.append("*")
            pieces.append(factor)
            previous = "number" if is_number else "factor"
        if closing:
            self.take()
        return "".join(pieces)

    def power(self) -> str:
        is_euler = self.peek() == "e"
        base = self.atom()
        if self.peek() != "^":
            return base
        self.take()
        exponent = self.argument()
        return f"exp({exponent})" if is_euler and base == "E" else f"{base}**({exponent})"

    def argument(self) -> str:
        """Of a command: a group, or else one character, so that \\frac12 is a half."""
        if self.peek()[:1].isdigit():
            token = self.take()
            if len(token) > 1:
                self.unread.append(token[1:])
            return token[0]
        if self.peek() == "{":
            return self.atom()[1:-1]
        return self.atom()

    def atom(self) -> str:
        self.depth += 1
        check_limit("nesting", self.depth, "the depth of nesting")
        result = self._atom(self.take())
        self.depth -= 1
        return result

    def _atom(self, token: str) -> str:
        name = re.sub(r"\\operatorname\s*|[\\{}]", "", token)
        if token in _CLOSING:
            inner = self.until(_CLOSING[token])
            return f"abs({inner})" if token == "|" else f"({inner})"
        if token[0].isdigit() or token[0] == ".":
            return token
        if token in (r"\frac", r"\dfrac", r"\tfrac"):
            return f"(({self.argument()})/({self.argument()}))"
        if token in _BOLD:
            return self._emphasised()
        if token == r"\sqrt":
            order = self.atom() if self.peek() == "[" else "2"
            return f"(({self.argument()})**(1/{order}))"
        if token[0] == "\\" and name in _FUNCTIONS:
            return self.application(name)
        if name.isalpha():
            return self.name(name)
        raise InputError(f"unexpected {excerpt(token)}")

    def _emphasised(self) -> str:
        """Bold type does not group as brackets do, so only a number may be bold."""
        text = self.argument()
        if not re.fullmatch(r"[-+]?[0-9.]+", text) or self.peek():
            raise InputError("bold type is read only around a number that ends the entry")
        return text

    def application(self, function: str) -> str:
        """A positive power may stand on the function's name. Its argument needs brackets unless it is one atom."""
        exponent = "1"
        if self.peek() == "^":
            self.take()
            exponent = self.argument()
            if not exponent.isdigit():
                raise InputError(f"a power on {function} may mean its inverse")
        bracketed = self.peek() in ("{", "(")
        argument = self.atom()
        if not bracketed and self.peek() not in ("", "+", "-", "}", ")", r"\cos", r"\sin"):
            raise InputError(f"it is not clear where the argument of {function} ends")
        if function == "CRootOf":
            return "CRootOf" + (argument[1:-1] if argument.startswith("((") else argument)
        return f"({function}({argument})**{exponent})"

    def name(self, start: str) -> str:
        """The longest declared symbol that these letters start, with its subscript; or else one letter."""
        letters = [start]
        while len(self.unread) >= len(letters) and re.fullmatch("[A-Za-z]", self.unread[-len(letters)]):
            letters.append(self.unread[-len(letters)])
        stems = {re.sub(r"_.*|[0-9]+$", "", symbol) for symbol in self.symbols}
        count = next((k for k in range(len(letters), 1, -1) if "".join(letters[:k]) in stems), 1)
        name = start + "".join(self.take() for _ in range(count - 1))
        if self.peek() == "_":
            self.take()
            subscript = self.argument().replace("*", "")
            return f"{name}_{subscript}" if f"{name}_{subscript}" in self.symbols else name + subscript
        if name == "I":
            raise InputError("I may be an identity matrix: for the imaginary unit, write i")
        return "E" if name == "e" and name not in self.symbols else name
