"""The Coq development, and the files that ``certify`` writes for Coq. What runs Coq is skipped without it."""

import random
import re
import shutil
import subprocess
from fractions import Fraction as F

import numpy as np
import oracle
import pytest

import exactbfly as xb
from exactbfly.coq import development
from proofs_checks import CLAIMS
from proofs_checks.experiments import conjecture

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason=f"install Coq: {development.PACKAGES}")
RULES = [{"pivot": name} for name in ("none", "partial", "rook", "complete", "scaled")]
RULES.append({"pivot": "threshold", "threshold": "1/2"})
THEOREMS = {"lemma_1", "proposition_3", "growth_formula", "theorem_2_first_part", "theorem_2_second_part"}


# The development

COMPARING = """
From mathcomp Require Import all_ssreflect all_algebra.
From Butterfly Require Import Definitions.
Local Open Scope ring_scope.
Definition table (rows : seq (seq rat)) : mat := fun i j => nth 0 (nth [::] rows i) j.
Definition rows N (A : @mat rat_realFieldType) := mkseq (fun i => mkseq (A i) N) N.
"""


def rat(x):
    x = F(x)
    return f"({'- ' if x < 0 else ''}({abs(x.numerator)}%:R / {x.denominator}%:R) : rat)"


def rats(items):
    return f"[:: {'; '.join(rats(x) if isinstance(x, list) else rat(x) for x in items)}]"


def equal(left, right):
    return f"Goal {left} == {right}. Proof. by vm_compute. Qed.\n"


def butterfly_goals():
    """Coq's own stages cost 4^k operations an entry. So at order 8 each of its steps starts from our stage before."""
    c, s = [F(3, 5), F(4, 5)], [F(-4, 5), F(3, 5)]
    B = xb.butterfly(half_tan=[y / (1 + x) for x, y in zip(c, s)])
    run, theirs = xb.factor(B, "none"), f"(butterfly (nth 0 {rats(c)}) (nth 0 {rats(s)}) 2)"
    for k in range(3):
        yield equal(f"rows 4 (stage {theirs} {k})", rats(run.intermediate(k + 1).tolist()))
    tangents = [F(1, 2), F(-2), F(1)]
    B = xb.butterfly(tan=tangents)
    B = B / B[0, 0]
    yield equal(f"rows 8 (butterfly (fun _ => 1) (nth 0 {rats(tangents)}) 3)", rats(B.tolist()))
    stages = [rats(xb.factor(B, "none").intermediate(k + 1).tolist()) for k in range(8)]
    for k in range(7):
        yield equal(f"rows 8 (step {k} (table {stages[k]}))", stages[k + 1])


def pivoting_goals():
    rng = random.Random(0)
    for name, pivot in (("GEPP", "partial"), ("GERP", "rook"), ("GECP", "complete")):
        for _ in range(12):
            A = oracle.random_matrix(rng, 5, 5, range(-6, 7))
            run = xb.factor(A, pivot)
            yield equal(f"{name} 5%N 0%N (table {rats(A)})", f"({run.rows[0]}, {run.cols[0]})%N")
        A = [[1, -2, 2], [-1, 0, 3], [1, 3, -3]]
        run = xb.factor(A, pivot)
        yield equal(f"rows 3 (run {name} 3 (table {rats(A)}) 2)", rats(run.U.tolist()))
        yield equal(f"growth {name} 3 (table {rats(A)})", rat(run.growth))


@needs_coq
def test_the_theorems_assume_nothing_and_are_about_our_matrices(tmp_path):
    result = development.check_in(tmp_path, development.sources())
    assert result.verdict == "proved", result.reason
    assert {theorem.name for theorem in result.theorems} >= THEOREMS
    (tmp_path / "Same.v").write_text(COMPARING + "".join([*butterfly_goals(), *pivoting_goals()]))
    development.coqc(tmp_path, "Same.v")
    (tmp_path / "Other.v").write_text(
        COMPARING + equal("rows 2 (butterfly (fun _ => 1) (fun _ => 1) 1)", rats([[1, -1], [1, 1]]))
    )
    with pytest.raises(xb.Undecided, match="No applicable tactic"):
        development.coqc(tmp_path, "Other.v")


def test_each_statement_is_found_and_names_claims_that_exist():
    texts = development.sources()
    theorems = development.stated_in(texts)
    assert len(theorems) == len(re.findall(r"\b(?:Theorem|Example) \w+ ", texts["Theorems.v"] + texts["Instances.v"]))
    assert {id for theorem in theorems for id in theorem.claims} <= {claim.id for claim in CLAIMS}


def small_development(proof):
    theorem = f"(* In the ledger: lemma-1 *)\nTheorem small : 1 = 1.\nProof. {proof}\n"
    return {"_CoqProject": "", "Theorems.v": f"Axiom given : 1 = 1.\n{theorem}", "Instances.v": ""}


@needs_coq
@pytest.mark.parametrize(
    ("proof", "cause"),
    [("Admitted.", "assumed: Axioms: small"), ("exact given. Qed.", "given"), ("Qed.", "incomplete")],
)
def test_a_gap_is_no_proof_and_the_ledger_says_so(proof, cause, monkeypatch, cli):
    monkeypatch.setattr(development, "sources", lambda: small_development(proof))
    result = cli("coq", "--json")
    assert result.code == 3 and cause in result.json["reason"] and not result.json["theorems"]
    result = cli("claims", "lemma-1", "--depth", "1", "--coq")
    assert result.code == 3 and "Coq has checked nothing" in result.out and "Coq has checked it" not in result.out


@needs_coq
def test_the_ledger_marks_just_what_coq_has_checked(monkeypatch):
    monkeypatch.setattr(development, "sources", lambda: small_development("reflexivity. Qed."))
    namesake = xb.claim("lemma-1", "Something else.")(lambda n: xb.holds(n > 0))
    ledger = xb.claims("lemma-1", "lemma-2", namesake, depth=1, coq=True)
    assert [entry["coq"] for entry in ledger.to_json()] == [["small"], [], []]
    assert "Coq has checked it for every n: small" in str(ledger) and "Coq has checked" in ledger.markdown()
    assert "Coq" not in str(xb.claims("lemma-1", depth=1))


def test_without_coq_a_message_says_what_to_install(monkeypatch, cli, tmp_path):
    monkeypatch.setenv("PATH", "")
    result = cli("coq", "-o", tmp_path)
    assert result.code == 2 and "apt install coq" in result.err and (tmp_path / "Theorems.v").is_file()
    assert cli("certify", "[2 1; 1 2]", "-o", tmp_path / "proof.v").code == 0


# One matrix


def compiled(folder, text):
    (folder / "proof.v").write_text(text)
    return subprocess.run(["coqc", "proof.v"], cwd=folder, capture_output=True, text=True)


def own_part(text):
    """The matrix and the theorem, without what all files share."""
    return text[text.index("Definition A ") : text.index("(** * A faster")] + text.partition("(** * The theorem *)")[2]


def as_modules(parts):
    shared = xb.coq_proof(xb.certify([[1]])).partition("(** * The theorem *)")[0]
    return shared + "".join(f"Module M{k}.\n{part}\nEnd M{k}.\n" for k, part in enumerate(parts))


@needs_coq
def test_coq_agrees_on_random_matrices_and_rejects_the_opposite(tmp_path):
    """They are small, full of ties, often singular, and of any shape. Half are put in the order of a run."""
    rng, parts, seen = random.Random(1), [], set()
    for rule in RULES * 20:
        A = oracle.random_matrix(rng, rng.randint(1, 4), rng.randint(1, 4), (-2, -1, 0, 0, 1, 3, F(1, 2), F(-2, 3)))
        result = xb.certify(A, **rule)
        if result.order and rng.random() < 0.5:
            result = xb.certify(xb.matrix(A)[list(result.order[0]), list(result.order[1])], **rule)
        part = own_part(xb.coq_proof(result))
        name = re.search(r"pivoted (.*?) A", part)[1]
        if result.verdict == "proved":
            part += f"Goal existsb (Fast.refutes {name} A) (seq 0 5) = false. Proof. now vm_compute. Qed."
        else:
            part += f"Goal Fast.proves {name} A (growth A) = false. Proof. now vm_compute. Qed."
        parts.append(part)
        seen.add((rule["pivot"], result.verdict))
    assert len(seen) == 2 * len(RULES)
    others = [
        [[0, 0], [0, 0]],
        xb.butterfly(tan="1/3,1/2"),
        "[-sqrt(2) sqrt(2); sqrt(8) sqrt(2)]",
        np.random.default_rng(0).standard_normal((5, 5)),
    ]
    parts += [own_part(xb.coq_proof(xb.certify(A))) for A in others]
    parts.append(own_part(xb.coq_proof(xb.repair([[1, "1.0000001"], [-1, 1]]))))
    process = compiled(tmp_path, as_modules(parts))
    assert process.returncode == 0, process.stderr


@needs_coq
@pytest.mark.parametrize(
    ("A", "old", "new"),
    [
        ([[4, 1], [-1, 4]], "[-1; 4]", "[-1; 5]"),
        ([[4, 1], [-1, 4]], "17/16", "17/15"),
        ([[4, 1], [-1, 5]], "[-1; 5]", "[-1; 4]"),
        ([[4, 1], [-1, 5]], "[1; 0]%nat", "[1; 1]%nat"),
    ],
)
def test_a_false_claim_does_not_compile(A, old, new, tmp_path):
    text = xb.coq_proof(xb.certify(A))
    assert old in text
    process = compiled(tmp_path, text.replace(old, new))
    assert process.returncode == 1 and int(re.search(r"line (\d+)", process.stderr)[1]) > text.count("\n") - 6


@needs_coq
def test_the_counterexample_of_order_64(tmp_path):
    rows, cols = ([int(k) for k in text.split()] for text in (conjecture.ROWS_64, conjecture.COLS_64))
    text = xb.coq_proof(xb.certify(xb.butterfly(tan=conjecture.TANGENTS_64)[rows, cols]))
    assert "pivoted Complete A /\\ growth A == 97044701/1546875." in text
    process = compiled(tmp_path, text + "Print Assumptions verdict.\n")
    assert process.returncode == 0, process.stderr
    assumed = re.findall(r"^(\S+)\s+:", process.stdout, re.MULTILINE)
    assert assumed and all(re.match(r"(?:Uint63|PrimInt63)\.", name) for name in assumed)  # Coq's machine integers


@needs_coq
def test_the_record_of_order_13(shared, tmp_path, cli):
    assert cli("certify", shared / "data/growth/n13_13p7697_B.txt", "-o", tmp_path / "record.v").code == 0
    assert compiled(tmp_path, (tmp_path / "record.v").read_text()).returncode == 0


def test_no_text_of_the_users_reaches_the_file(cli, file, tmp_path):
    source = file("# *) Axiom bad : False. (*\n2 1\n1 2\n", "*) Admitted.txt")
    result = cli("certify", source, "-o", tmp_path / "my proof.v")
    assert result.code == 0 and "rename the file" in result.err
    assert (tmp_path / "my proof.v").read_text() == xb.coq_proof(xb.certify([[2, 1], [1, 2]]))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["certify", "[2 sqrt(2); 1 1]"], "this one is not"),
        (["certify", "[2 i; 1 1]"], "complex"),
        (["certify", "[2 t; 1 1]", "--where", "0<t<1"], "symbols"),
        (["certify", "[1e4001 1; 1 1]"], "digits"),
        (["certify", f"[{'1 ' * 1025}]"], "too large"),
        (["ties", "[1 1; 1 -1]"], "cannot write"),
        (["ldl", "[1 1; 1 -1]"], "cannot write"),
    ],
)
def test_what_cannot_be_exported_is_refused(arguments, cause, cli, tmp_path):
    result = cli(*arguments, "-o", tmp_path / "proof.v")
    assert result.code == 2 and cause in result.err and not (tmp_path / "proof.v").exists()
