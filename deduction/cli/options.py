"""No command ignores an option that it was given."""

from typer import Context

from deduction.base.errors import DeductionError


def refuse_options(context: Context, names: str, reason: str) -> None:
    """Refuse any of these parameters that is on the command line, even with its default value.

    The message is the option followed by `reason`, such as "applies only with --em".
    """
    for parameter in context.command.params:
        source = context.get_parameter_source(str(parameter.name))
        if parameter.name in names.split() and source is not None and source.name == "COMMANDLINE":
            raise DeductionError(f"{parameter.opts[0]} {reason}. Leave it out.")
