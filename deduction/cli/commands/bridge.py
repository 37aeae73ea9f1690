"""`deduction bridge`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

from deduction.base.errors import DeductionError
from deduction.base.files import check_output, display_name, format_suffix, open_output, read_lines
from deduction.cli.console import note
from deduction.cli.options import refuse_options
from deduction.cli.skipping import skipping

if TYPE_CHECKING:
    from deduction.grammars.bridge import Bridge

_FORMATS = ("cfg", "pcfg", "weighted")


def command(
    context: Context,
    source: Annotated[str, Argument(help="A bilexical grammar, or a .conllu treebank to estimate from.")],
    output: Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Write here.")] = None,
    schema: Annotated[str, Option(help="A schema's name or file.")] = "split_head",
    format: Annotated[
        str | None,
        Option(help="cfg, pcfg or weighted.  [default: as -o ends; else pcfg for a treebank, or cfg]"),
    ] = None,
    split: Annotated[bool, Option("--split", help="Two terminals a word: dog_l and dog_r.")] = False,
    vocabulary: Annotated[str | None, Option(metavar="WORDS", help="Grammar: only these words.")] = None,
    sentence: Annotated[str | None, Option(metavar="WORDS", help="Grammar: only for this sentence.")] = None,
    column: Annotated[str | None, Option(help="Treebank: form (default), lemma, upos or xpos.")] = None,
    to_conllu: Annotated[
        str | None, Option(metavar="FILE", help="Map these bracketed parses to dependency trees instead.")
    ] = None,
    to_brackets: Annotated[
        str | None, Option(metavar="FILE", help="Map these CoNLL-U trees to bracketed parses instead.")
    ] = None,
    encoding: Annotated[str | None, Option(help="Of files without a byte-order mark.")] = None,
    skip_invalid: Annotated[bool, Option("--skip-invalid", help="Skip malformed sentences.")] = False,
) -> None:
    """Turn a dependency grammar or a treebank into a CFG for NLTK, and map their trees."""
    from deduction.corpora import read_conllu
    from deduction.corpora.sniffing import TREEBANK_SUFFIXES
    from deduction.grammars import load_grammar
    from deduction.grammars.bridge import Bridge

    is_treebank = format_suffix(source) in TREEBANK_SUFFIXES
    if format not in (None, *_FORMATS):
        raise DeductionError(f"{format} is not a format. Choose one of: {', '.join(_FORMATS)}.")
    if sum(option is not None for option in (format, to_conllu, to_brackets)) > 1:
        raise DeductionError("Give only one of --format, --to-conllu and --to-brackets.")
    if (vocabulary, sentence) != (None, None) if is_treebank else column is not None:
        raise DeductionError(
            "--vocabulary and --sentence are for a grammar, --column for a .conllu treebank."
        )
    if not (is_treebank or to_brackets):
        refuse_options(context, "skip_invalid", "applies only to a treebank, or with --to-brackets")
    check_output(output, source, schema, to_conllu, to_brackets)
    with open_output(output) as stream, skipping(skip_invalid) as skip:
        if is_treebank:
            left_out: list[DeductionError] = []
            trees = read_conllu(source, encoding=encoding, on_error=skip)
            bridge = Bridge.estimate(
                trees, schema, column=column or "form", split=split, on_skip=left_out.append
            )
            if left_out:
                note(f"Trees left out: {len(left_out):,}. The first is at {left_out[0]}")
        else:
            grammar = load_grammar(source, encoding=encoding)
            bridge = Bridge(grammar, schema, vocabulary=vocabulary, sentence=sentence, split=split)
        if not bridge.split:
            refuse_options(context, "split", f"does not apply to {schema}, in which a word has no halves")
        if to_conllu:
            stream.writelines(_dependency_trees(bridge, to_conllu, encoding))
        elif to_brackets:
            trees = read_conllu(to_brackets, encoding=encoding, on_error=skip)
            stream.writelines(bridge.to_phrases(tree).to_brackets() for tree in trees)
        else:
            suffix = format_suffix(output or "")[1:]
            format = format or (suffix if suffix in _FORMATS else "pcfg" if is_treebank else "cfg")
            stream.write(getattr(bridge.cfg, f"to_{format}")())
            if format == "cfg" and any(weight != 1 for weight in bridge.cfg.productions.values()):
                note("A plain CFG has no weights. To keep them, give --format pcfg or --format weighted.")


def _dependency_trees(bridge: "Bridge", path: str, encoding: str | None) -> Iterator[str]:
    from deduction.grammars.cfg.brackets import read_brackets

    for number, (phrase, place) in enumerate(
        read_brackets(read_lines(path, encoding), display_name(path)), 1
    ):
        try:
            tree = bridge.to_dependencies(phrase)
        except DeductionError as error:
            raise DeductionError(error.message, place) from None
        yield tree.with_comment("sent_id", number).with_comment("text", " ".join(tree.forms)).to_conllu()
