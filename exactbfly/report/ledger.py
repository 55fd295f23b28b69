"""Running claims, and laying out their verdicts for a terminal, Markdown or LaTeX."""

import shutil
import textwrap
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from exactbfly.certificates.writing import write_document
from exactbfly.errors import InputError, MissingExtra
from exactbfly.lemmas.findings import Finding
from exactbfly.lemmas.registry import DEFAULT_DEPTH, Claim, find_claims
from exactbfly.outputs import make_folder, write_atomically
from exactbfly.report.latex import latex_text, with_mathematics
from exactbfly.results import markdown_text
from exactbfly.runtime import PathLike, progress

_DEEPEST = 10  # order 1024, the largest in the paper

# The layout in a terminal. Widths are in characters.
_WIDEST, _NARROWEST_SCOPE = 140, 20
_VERDICT_WIDTH = len("undecided")
_FEW_CLAIMS = 8  # a ledger of no more claims shows every witness


_DEEPEST = 10  # order 1024, the largest in the paper
_WIDEST, _NARROWEST_SCOPE = 140, 20
_VERDICT_WIDTH = len("undecided")
_FEW_CLAIMS = 8  # a ledger of no more claims shows every witness


@dataclass(frozen=True)
class _Entry:
    claim: Claim
    finding: Finding
    ran: bool

    @property
    def surprising(self) -> bool:
        return self.ran and self.finding.verdict != self.claim.expected


@dataclass(frozen=True, eq=False, repr=False)
class Ledger:
    """``ledger[id]`` is a claim's finding. ``surprises`` lists the ids whose verdict is not the one recorded.

    >>> from exactbfly import claims
    >>> ledger = claims("growth-formula", depth=2)
    >>> ledger["growth-formula"].verdict, ledger.surprises
    ('refuted', [])
    """

    depth: int
    entries: tuple[_Entry, ...]

    def __getitem__(self, id: str) -> Finding:
        return {entry.claim.id: entry.finding for entry in self.entries}[id]

    @property
    def surprises(self) -> list[str]:
        return [entry.claim.id for entry in self.entries if entry.surprising]

    def to_json(self) -> list[dict[str, Any]]:
        return [
            {"id": e.claim.id, "verdict": e.finding.verdict, "scope": e.finding.scope, "witness": e.finding.witness}
            | {"ran": e.ran, "expected": e.claim.expected, "certificates": len(e.finding.certificates)}
            | {"statement": e.claim.statement, "place": e.claim.place, "method": e.claim.method}
            for e in self.entries
        ]

    def _total(self) -> str:
        counts = Counter(entry.finding.verdict if entry.ran else "not run" for entry in self.entries)
        certificates = sum(len(entry.finding.certificates) for entry in self.entries)
        outcome = (
            f"Not as recorded: {', '.join(self.surprises)}." if self.surprises else "Every verdict is as recorded."
        )
        tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common())
        return f"Depth {self.depth}: {tally}; {certificates} certificates re-checked. {outcome}"

    def __str__(self) -> str:
        width = min(shutil.get_terminal_size().columns, _WIDEST)
        left = max(len(entry.claim.id) for entry in self.entries)
        indent = left + 1 + _VERDICT_WIDTH + 1  # where the scope starts
        lines = [f"{'id':<{left}} {'verdict':<{_VERDICT_WIDTH}} scope"]
        for e in self.entries:
            first, *rest = textwrap.wrap(e.finding.scope, max(width - indent, _NARROWEST_SCOPE)) or [""]
            lines.append(f"{e.claim.id:<{left}} {e.finding.verdict:<{_VERDICT_WIDTH}} {first}")
            lines += [" " * indent + line for line in rest]
            if e.finding.witness and (e.surprising or not e.ran or len(self.entries) <= _FEW_CLAIMS):
                lines += textwrap.wrap(e.finding.witness, width, initial_indent="    ", subsequent_indent="    ")
        return "\n".join([*lines, "", textwrap.fill(self._total(), width)])

    def __repr__(self) -> str:
        return f"<Ledger: {self._total()}>"

    def _repr_markdown_(self) -> str:
        rows = [f"| `{e.claim.id}` | {e.finding.verdict} | {markdown_text(e.finding.scope)} |" for e in self.entries]
        return "\n".join(["| id | verdict | scope |", "|---|---|---|", *rows, "", self._total()])

    def _details(self, entry: _Entry) -> list[tuple[str, str]]:
        claim, finding = entry.claim, entry.finding
        rows = [("place", claim.place), ("method", claim.method), ("scope", finding.scope), *finding._lines()]
        return [(label.capitalize(), text) for label, text in rows if text]

    def markdown(self) -> str:
        parts = ["# Claims", self._repr_markdown_()]
        for entry in self.entries:
            parts += [f"## {entry.claim.id}: {entry.finding.verdict}", entry.claim.statement]
            parts.append("\n".join(f"- {label}: {markdown_text(text)}" for label, text in self._details(entry)))
        return "\n\n".join(parts) + "\n"

    def latex(self) -> str:
        parts = [
            r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}\sloppy",
            latex_text(self._total()),
        ]
        for entry in self.entries:
            parts += [
                rf"\subsection*{{{latex_text(entry.claim.id)}: {entry.finding.verdict}}}",
                with_mathematics(entry.claim.statement),
            ]
            parts += [rf"\noindent\textbf{{{label}.}} {latex_text(text)}" for label, text in self._details(entry)]
        return "\n\n".join([*parts, r"\end{document}"]) + "\n"


def _run(claim: Claim, depth: int) -> _Entry:
    if depth < claim.min_depth:
        return _Entry(claim, Finding("undecided", f"not run at this depth: it needs --depth {claim.min_depth}"), False)
    try:
        return _Entry(claim, claim(depth), True)
    except MissingExtra as error:
        return _Entry(claim, Finding("undecided", "an extra is missing", str(error)), True)


def check_claim_depth(depth: int) -> None:
    if not isinstance(depth, int) or not 1 <= depth <= _DEEPEST:
        raise InputError(f"the depth is a whole number from 1 to {_DEEPEST}, and {depth} is not")


def claims(
    *ids: str | Claim,
    depth: int = DEFAULT_DEPTH,
    output: PathLike | None = None,
    report: str = "markdown",
    file: PathLike | None = None,
) -> Ledger:
    """Run claims, by default all the paper's, for orders up to 2^depth.

    ``file`` is a Python file of your own claims, and is imported. The folder ``output`` receives the
    certificates and a ``report``, in markdown or latex.

    >>> from exactbfly import claims
    >>> claims("theorem-2", depth=3)["theorem-2"].verdict
    'proved'
    """
    check_claim_depth(depth)
    if report not in ("markdown", "latex"):
        raise InputError("the report is markdown or latex")
    chosen = find_claims(ids, file)
    folder = Path() if output is None else make_folder(output)
    ledger = Ledger(depth, tuple(_run(claim, depth) for claim in progress(chosen, "claims", len(chosen))))
    if output is not None:
        for entry in ledger.entries:
            for k, document in enumerate(entry.finding.certificates, 1):
                write_document(document, folder / f"{entry.claim.id}.{k}.json")
        if report == "latex":
            write_atomically(folder / "report.tex", ledger.latex())
        else:
            write_atomically(folder / "report.md", ledger.markdown())
    return ledger
