"""The command line: a thin layer over the functions of the same names."""

import os
import sys
import traceback
from collections.abc import Sequence

import click

import exactbfly
from exactbfly.cli import hadamard, paper, pivoting
from exactbfly.errors import InputError

_LISTS = ("--tan", "--half-tan", "--angles", "--rows", "--cols", "--precision", "--where")


@click.group(
    commands=[*pivoting.COMMANDS, hadamard.hadamard, *paper.COMMANDS],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(exactbfly.__version__, prog_name="exactbfly")
def cli() -> None:
    """Exact answers about pivoting in Gaussian elimination.

    \b
      exactbfly certify --tan 1/2,1/3
      exactbfly certify --tan t1,t2,t3 --where "0<=t3<=t2<=t1<=1" -o proof.json
      exactbfly compare matrix.csv
      exactbfly claims

    Exit codes: 0 done or proved, 1 refuted, 2 bad input, 3 undecided.
    """


def _joined(arguments: Sequence[str]) -> list[str]:
    """Mend ``--tan 1/2, 1/3``, which the shell cuts in two."""
    result: list[str] = []
    for argument in arguments:
        if (
            len(result) > 1
            and result[-2] in _LISTS
            and not argument.startswith("--")
            and "," in (result[-1][-1:], argument[:1])
        ):
            result[-1] += argument
        else:
            result.append(argument)
    return result


def run(arguments: Sequence[str]) -> int:
    try:
        with cli.make_context("exactbfly", _joined(arguments)) as context:
            code = cli.invoke(context)
        sys.stdout.flush()
        return code or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.exceptions.NoArgsIsHelpError as error:
        print(error.format_message(), file=sys.stderr)
    except (click.ClickException, InputError) as error:
        print(
            f"exactbfly: {error.format_message() if isinstance(error, click.ClickException) else error}",
            file=sys.stderr,
        )
    except MemoryError:
        print("exactbfly: out of memory", file=sys.stderr)
        return 3
    except KeyboardInterrupt:
        print("\nexactbfly: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # so that the flush at exit is quiet
        return 141
    except OSError as error:
        print(f"exactbfly: {error}", file=sys.stderr)
    except Exception:  # Python's own code for this is 1, which scripts would take for "refuted"
        traceback.print_exc()
        return 70
    return 2


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(run(sys.argv[1:]))
