"""Seeded literals from a grammar of templates.

A rule has ordinary templates and tricky ones. A tricky literal is an ordinary one in which one or two rules took a
tricky template. The tricky templates are dealt in turn, so that a few hundred literals use them all.

Templates are parted by a line end or by three spaces. In one, ↵ is a line break, ⇥ a tab, and these are filled in:

    <rule>           a template of that rule; <statement> is the whole text
    <layout>         all the entries, as that layout joins them; <layout rule> takes them from a rule other than <entry>
    <r> <c> <size>   the number of rows, of columns and of entries
    <A>              the variable that holds the result
    <n> <p> ...      a fresh number: see NUMBERS

A layout is a row of two entries, then what parts the rows between two ¦, as in `[x, x]¦, ¦`.
"""

import itertools
import random
import re
from typing import NamedTuple

TRICKY_SHARE = 0.45
SHAPES = [(2, 2), (2, 2), (2, 2), (3, 3), (3, 3), (2, 3), (3, 2), (4, 4)]
TRICKY_SHAPES = [(2, 2), (3, 3), (2, 3), (3, 2), (2, 3), (3, 2)]  # a square hides sizes that are swapped
NUMBERS = {
    "n": lambda rng: rng.randint(2, 9),
    "p": lambda rng: rng.randint(2, 3),
    "i": lambda rng: rng.randint(0, 99),
    "odd": lambda rng: rng.randrange(3, 30, 2),
    "byte": lambda rng: rng.randint(100, 127),
    "wide": lambda rng: rng.choice([2**7, 2**8, 2**15, 2**16, 2**24, 2**31, 2**32, 2**53]) + rng.randint(-1, 3),
    "d": lambda rng: f"{rng.randint(0, 12)}.{rng.choice(['1', '2', '3', '5', '7', '25', '75', '05', '125', '333'])}",
    "oct": lambda rng: f"{rng.randint(8, 63):o}",
    "hex": lambda rng: format(rng.randint(10, 255), rng.choice("xX")),
    "bits": lambda rng: f"{rng.randint(2, 31):b}",
}


class Literal(NamedTuple):
    text: str
    ordinary: bool
    variable: str | None  # None if the text is an expression


class Rule:
    def __init__(self, ordinary, tricky=""):
        self.ordinary, self.tricky = (
            [part.replace("↵", "\n").replace("⇥", "\t") for part in re.split(r"\s*\n\s*| {3,}", text.strip()) if part]
            for text in (ordinary, tricky)
        )


class Grammar:
    def __init__(self, tricky_share=TRICKY_SHARE, **rules):
        self.tricky_share, self.rules = tricky_share, rules
        self.twists = [(name, template) for name, rule in rules.items() for template in rule.tricky]

    def literals(self, count, seed):
        rng = random.Random(seed)
        twists = itertools.cycle(rng.sample(self.twists, len(self.twists)))
        tricky = round(count * self.tricky_share)
        ordinary = [Draft(self.rules, rng, {}).literal() for _ in range(count - tricky)]
        return ordinary + [self.twisted(rng, *next(twists)) for _ in range(tricky)]

    def twisted(self, rng, name, template):
        for _ in range(10_000):
            others = rng.sample(self.twists, rng.random() < 0.25)
            draft = Draft(self.rules, rng, dict([*others, (name, template)]))
            literal = draft.literal()
            if name not in draft.twists:
                return literal
        raise AssertionError(f"no statement reaches <{name}>")


class Draft:
    """One literal in the making. Each of `twists` is spent where its rule is first met."""

    def __init__(self, rules, rng, twists):
        self.rules, self.rng, self.twists = rules, rng, twists
        self.rows, self.columns = rng.choice(TRICKY_SHAPES if twists else SHAPES)
        self.name = rng.choice(["A", "A", "M", "B", "mat", "A1"])
        self.variable = None
        self.ordinary = True

    def literal(self):
        text = self.fill("<statement>")
        return Literal(text, self.ordinary, self.variable)

    def template(self, name):
        if name in self.twists:
            self.ordinary = False
            return self.twists.pop(name)
        return self.rng.choice(self.rules[name].ordinary)

    def fill(self, template):
        return re.sub(r"<(\w+)(?: (\w+))?>", lambda match: str(self.expand(*match.groups())), template)

    def expand(self, name, entry):
        sizes = {"r": self.rows, "c": self.columns, "size": self.rows * self.columns}
        if name in sizes:
            return sizes[name]
        if name in NUMBERS:
            return NUMBERS[name](self.rng)
        if name == "A":
            self.variable = self.name
            return self.name
        template = self.template(name)
        return self.fill(self.grid(template, entry or "entry") if "¦" in template else template)

    def grid(self, layout, entry):
        row, between, _ = layout.split("¦")
        opening, separator, closing = row.split("x")
        cells = [self.rng.choices(self.rules[entry].ordinary, k=self.columns) for _ in range(self.rows)]
        if entry in self.twists:
            template = self.template(entry)
            column = self.rng.randrange(self.columns)
            # A space may part the entry in two. The rows then stay of one length only if each of them has it.
            everywhere = " " in template or self.rng.random() < 0.3
            for cell_row in cells if everywhere else [self.rng.choice(cells)]:
                cell_row[column] = template
        return between.join(opening + separator.join(cell_row) + closing for cell_row in cells)
