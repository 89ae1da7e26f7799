"""A place for typeset mathematics inside an explorer."""

import ipywidgets as widgets

from ...symbolic.typeset import Formula


class FormulaPanel(widgets.Output):
    """JupyterLab typesets an Output like any cell's result, whatever its version of MathJax."""

    def __init__(self) -> None:
        super().__init__(layout={"overflow": "auto"})

    def show(self, *formulas: Formula) -> None:
        # Set directly: capturing `display` would also send the formula to the cell's own output.
        self.outputs = tuple(
            {
                "output_type": "display_data",
                "data": {"text/latex": formula._repr_latex_(), "text/plain": repr(formula)},
                "metadata": {},
            }
            for formula in formulas
        )
