"""How things show themselves in a notebook."""


class Displayed:
    """Jupyter draws an instance as `deduction.draw` would. The drawing code loads only then."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        from deduction.render import notebook_html

        return notebook_html(self)
