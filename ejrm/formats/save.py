"""Writing an instance in any format, unless that would change the election."""

from __future__ import annotations

from ejrm.formats import abcvoting, instance_file, pabulib_writer, preflib
from ejrm.formats.ballot_table import reader, written
from ejrm.formats.election import Options
from ejrm.formats.kinds import FORMATS, is_latex, readable_format
from ejrm.formats.output import check_size, check_writable, write_pieces
from ejrm.formats.text import Source
from ejrm.model.agent import ballot_counts
from ejrm.model.errors import InputError, at, quoted, warn, without_warnings
from ejrm.model.family import Family
from ejrm.model.instance import Instance, check_is_instance
from ejrm.model.numbers import brief, exact


def save(instance: Instance | Family, path: Source, *, format: str | None = None) -> None:
    """Write an instance to a file, whole or not at all. An existing file is replaced, unless it is read-only.

    Args:
        instance: The instance or family, with any allocation that it carries.
        path: The file, or "-" for standard output.
        format: "yaml", "json", "pb", "cat", "abc" or "csv". By default the extension decides.

    Raises:
        InputError: The file cannot be written, or its format would lose the cake, the sizes or the allocation.

    >>> import ejrm, tempfile
    >>> instance = ejrm.Instance(alpha="1/3", cake=1, agents=[ejrm.Agent(cake=[(0, "2/3")])])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     ejrm.save(instance, f"{folder}/cake.yaml")
    ...     ejrm.load(f"{folder}/cake.yaml") == instance
    True
    """
    if not isinstance(instance, Family):
        check_is_instance(instance)
    save_ballots(instance, path, format, with_alpha=True, converting=False)


def save_ballots(
    instance: Instance | Family, path: Source, format: str | None, with_alpha: bool, converting: bool = True
) -> None:
    """Only if `converting` do the messages name the options of ejrm convert."""
    kind = target_format(path, format, converting)
    with at(file="standard output" if path == "-" else str(path)):
        if kind in ("yaml", "json"):
            text = (
                instance_file.write_yaml(instance) if kind == "yaml" else instance_file.write_json(instance)
            )
        elif isinstance(instance, Family):
            raise InputError(
                f"the parameters would be lost: the {kind} format has none; "
                f"use yaml or json{', or pass --param for one member' * converting}"
            )
        else:
            _check_nothing_is_lost(instance, kind, converting)
            if kind == "pb":
                write_pieces(path, pabulib_writer.pieces(instance, with_alpha))
                return
            text = _text(instance, kind, with_alpha)
            if kind == "csv" and with_alpha:
                alpha = f"{'--alpha' if converting else 'alpha ='} {brief(instance.alpha)}"
                warn(f"a ballot table has no alpha; read it with {alpha}")
        check_size(len(text.encode()))
        write_pieces(path, [text])


def target_format(path: Source, format: str | None, converting: bool = False) -> str:
    """The format to write. A target that cannot take it is refused here, before the work."""
    check_writable(path)
    if is_latex(path, format):
        if converting:
            return "tex"
        raise InputError("only ejrm convert writes a LaTeX table; use .yaml or .json", file=str(path))
    kind = readable_format(path, format) or ("yaml" if path == "-" else None)
    if kind is None or kind not in FORMATS:
        cause = f"the {kind} format is read, but not written" if kind else "the extension names no format"
        choices = ", ".join(FORMATS) + ", tex" * converting
        raise InputError(f"{cause}; choose one{' with --to' * converting}: {choices}", file=str(path))
    return kind


def _check_nothing_is_lost(instance: Instance, kind: str, converting: bool) -> None:
    if instance.sized and kind != "pb":
        raise InputError(
            f"the sizes would be lost: the {kind} format has only goods of size 1; "
            f"use yaml, json or pb{', or leave the sizes out with --ballots-only' * converting}"
        )
    if instance.cake and kind != "csv":
        raise InputError(
            f"the cake would be lost: the {kind} format has only indivisible goods; use "
            + ("yaml or json" if instance.sized else "yaml, json or csv")
        )
    if instance.allocation is not None and not instance.sized:
        cause = "holds one only with costs" if kind == "pb" else "has no place for it"
        raise InputError(
            f"the allocation would be lost: the {kind} format {cause}; "
            + ("--ballots-only leaves it out" if converting else "use yaml or json")
        )


def _text(instance: Instance, kind: str, with_alpha: bool) -> str:
    if kind == "abc":
        text = abcvoting.write(instance, with_alpha)
        if instance.goods != tuple(map(str, range(len(instance.goods)))):
            warn("the abc format has no names: goods are numbered from 0 in listed order")
    else:
        text = (preflib if kind == "cat" else written).write(instance, with_alpha)
        _check_reads_back(instance, kind, text)
    if kind in ("abc", "cat") and not all(agent.name.isdigit() for agent in instance.agents):
        warn(f"the {kind} format has no names for agents: they are numbered in order")
    return text


def _check_reads_back(instance: Instance, kind: str, text: str) -> None:
    """These formats reserve characters and words. Reading the text back catches every clash with a name."""
    try:
        with without_warnings():
            election = (preflib if kind == "cat" else reader).read(text.replace("\r", "\n"), Options())
    except InputError:
        election = {"goods": [], "agents": []}
    same_resource = tuple(election["goods"]) == instance.goods and exact(election.get("cake", 0)) == exact(
        instance.cake
    )
    if (
        "\0" in text
        or not same_resource
        or ballot_counts(election["agents"]) != ballot_counts(instance.agents)
    ):
        names = [*instance.goods, *(agent.name for agent in instance.agents)]
        suspect = next((name for name in names if not name.isalnum()), names[0])
        raise InputError(
            f"a name would be lost: the {kind} format cannot hold one such as {quoted(suspect)}; use yaml or json"
        )
