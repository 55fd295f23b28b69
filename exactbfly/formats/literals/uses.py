"""Whether a statement that names a matrix leaves it as it is. Only the uses that are listed here do."""

import re

from exactbfly.errors import InputError
from exactbfly.formats.base import Line
from exactbfly.formats.literals.grammar import split_target
from exactbfly.formats.literals.tokens import Group, Item, Tokenizer, source, split_at, tree, without_newlines

# Functions and attributes that neither change a matrix nor give another name to its entries.
_READER = (
    r"print|println|pprint|f?printf|disp|display|show|MatrixForm|size|shape|dtype|len|length"
    r"|lu|LU|lu_factor|LU[Dd]ecomposition|qr|svd|eig|eigvals|solve|inv|[Dd]et|rank|matrix_rank|cond|norm|trace"
)
_IN_PLACE = re.compile(r"overwrite|\bout\s*=|inplace")


def mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<![\w.]){re.escape(name)}(?!\w)", text))


def only_reads(line: Line, variable: str) -> bool:
    tokenizer = Tokenizer()
    try:
        tokenizer.read(line)
        items = without_newlines(tree(tokenizer.tokens))
    except InputError:
        return False
    hides_a_mention = any(mentions(comment.text, variable) for comment in tokenizer.comments)  # % may be no comment
    if hides_a_mention or not tokenizer.complete or _IN_PLACE.search(line.text):
        return False
    return all(_is_reading_statement(part, variable) for part in split_at(items, ";") if part)


def _is_reading_statement(items: list[Item], variable: str) -> bool:
    text, name = source(items), re.escape(variable)
    displays_it = rf"{name}(?: ?// ?MatrixForm)?|(?:std::)?cout ?<< ?{name}(?: ?<< ?(?:std::)?endl)?"
    solves_with_it = rf"(?!{name}\b)\w+ ?= ?{name} ?\\ ?\w+"
    if re.fullmatch(f"{displays_it}|{solves_with_it}", text):
        return True
    target, value = split_target(items)
    return mentions(text, variable) and not mentions(source(target), variable) and _are_readings(value, variable)


def _are_readings(items: list[Item], variable: str) -> bool:
    """Whether each mention is a whole argument of a reader, or has a reader for its attribute."""
    function = ""
    for item in items:
        if isinstance(item, Group):
            is_reader = re.fullmatch(rf"(?:[\w.]+\.)?(?:{_READER})", function)
            for argument in split_at(item.items, ","):
                is_whole = source(argument) == variable or [x.kind for x in argument] == ["string"]
                if not (is_reader and is_whole) and not _are_readings(argument, variable):
                    return False
        elif mentions(item.text, variable) and not re.fullmatch(rf"{re.escape(variable)}\.(?:{_READER})", item.text):
            return False
        function = item.text
    return True
