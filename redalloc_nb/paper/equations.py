"""The equations of Cașcaval and Leon (2022), typed in only as the thing to check against.

Source: Mathematics 10(19), 3698, doi:10.3390/math10193698. No derivation may import this module.
Each line keeps the paper's order of terms; `formula_text` explains the notation.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Equation:
    """A numbered equation. A line is a chain, `left = form = form`, and every form is checked.

    Our copy of the paper was converted to text by machine. Where it has a slip, which the original
    may not share, `text` is the corrected form and `slip` is (corrected, as in our copy).
    """

    says: str
    text: str
    uses: int | None = None  # the equation that defines a name, such as r_dc, found in this one
    definition: bool = False
    slip: tuple[str, str] | None = None

    @property
    def lines(self) -> list[list[str]]:
        return _split(self.text)

    @property
    def lines_in_our_copy(self) -> list[list[str]]:
        return _split(self.text.replace(*self.slip)) if self.slip else self.lines


def _split(text: str) -> list[list[str]]:
    return [[" ".join(side.split()) for side in line.split("=")] for line in text.split(";")]


EQUATIONS = {
    7: Equation("one component", "r = exp(-lam*T)"),
    8: Equation("one component", "lam*T = -ln(r)", slip=("lam*T", "T")),
    9: Equation("type A", "R = 1 - (1 - r)**k"),
    10: Equation(
        "type B",
        """R = Sum((lam*T)**j/factorial(j) * exp(-lam*T), j, 0, k - 1)
             = r * Sum((-ln(r))**j/factorial(j), j, 0, k - 1)""",
    ),
    13: Equation("C and D, k = 2: the working states", "R(t) = p1 + p2", definition=True),
    14: Equation(
        "C and D, k = 2: rate matrix",
        "A = [[-(1 + alpha)*lam, 0, 0], [(1 + alpha)*lam, -lam, 0], [0, lam, 0]]",
    ),
    15: Equation(
        "C and D, k = 2: differential equations",
        "dp1 = -(1 + alpha)*lam*p1; dp2 = (1 + alpha)*lam*p1 - lam*p2",
    ),
    16: Equation(
        "C and D, k = 2: transformed equations",
        "s*P1 - 1 = -(1 + alpha)*lam*P1; s*P2 = (1 + alpha)*lam*P1 - lam*P2",
    ),
    17: Equation(
        "C and D, k = 2: transforms",
        """P1 = 1/(s + (1 + alpha)*lam);
           P2 = (1 + alpha)*lam/(s + (1 + alpha)*lam) * (1/(s + lam))""",
    ),
    18: Equation(
        "C and D, k = 2: partial fractions",
        """P2 = -((1 + alpha)/alpha) * (1/(s + (1 + alpha)*lam))
                + (1 + alpha)/alpha * (1/(s + lam))""",
    ),
    19: Equation(
        "C and D, k = 2: transform of R",
        "LR(s) = (1 + alpha)/alpha * (1/(s + lam)) - 1/alpha * (1/(s + (1 + alpha)*lam))",
    ),
    20: Equation(
        "C and D, k = 2: R(t)",
        "R(t) = (1 + alpha)/alpha * exp(-lam*t) - 1/alpha * exp(-(1 + alpha)*lam*t)",
    ),
    21: Equation(
        "C and D, k = 2: reliability",
        """R(r, alpha) = (1 + alpha)/alpha * r - 1/alpha * r**(1 + alpha)
                       = r + 1/alpha * r*(1 - r**alpha)""",
    ),
    22: Equation(
        "C and D, k = 3: reliability",
        """R(r, alpha) = (1 + alpha)**2/alpha**2 * r
            - ((1 + 2*alpha)/alpha**2 - (1 + alpha)/alpha * ln(r)) * r**(1 + alpha)""",
    ),
    23: Equation(
        "C and D, k = 4: reliability",
        """R(r, alpha) = (1 + alpha)**3/alpha**3 * r
            - ((1 + 3*alpha + 3*alpha**2)/alpha**3
               - (1 + 3*alpha + 2*alpha**2)/alpha**2 * ln(r)
               + (1 + alpha)**2/(2*alpha) * ln(r)**2) * r**(1 + alpha)""",
    ),
    24: Equation("TMR voter: failure rate", "lam_dc = lam/beta", definition=True),
    25: Equation(
        "TMR voter: reliability",
        "r_dc = exp(-lam_dc*T) = exp(-(lam/beta)*T) = exp(-lam*T)**(beta**-1) = r**(beta**-1)",
        uses=24,
    ),
    26: Equation(
        "E and F, k = 3: reliability",
        "R(r, beta) = (3*r**2 - 2*r**3)*r_dc = (3*r**2 - 2*r**3)*r**(beta**-1)",
        uses=25,
    ),
    27: Equation("E, k = 4: the working states", "R(t) = p1 + p2 + p3", definition=True),
    28: Equation(
        "E, k = 4: rate matrix",
        """A = [[-3*lam, 0, 0, 0], [3*lam, -3*lam, 0, 0],
                [0, 3*lam, -2*lam, 0], [0, 0, 2*lam, 0]]""",
    ),
    29: Equation(
        "E, k = 4: differential equations",
        "dp1 = -3*lam*p1; dp2 = 3*lam*p1 - 3*lam*p2; dp3 = 3*lam*p2 - 2*lam*p3",
    ),
    30: Equation(
        "E, k = 4: transformed equations",
        "s*P1 - 1 = -3*lam*P1; s*P2 = 3*lam*P1 - 3*lam*P2; s*P3 = 3*lam*P2 - 2*lam*P3",
    ),
    31: Equation(
        "E, k = 4: transforms, partial fractions",
        """P1 = 1/(s + 3*lam);
           P2 = 3*lam/(s + 3*lam)**2;
           P3 = 9*lam**2/(s + 3*lam)**2 * (1/(s + 2*lam))
              = 9/(s + 2*lam) - 9/(s + 3*lam) - 9*lam/(s + 3*lam)**2""",
        slip=("P3", "s*P3"),
    ),
    32: Equation("E, k = 4: sum of the transforms", "LR(s) = P1 + P2 + P3", definition=True),
    33: Equation(
        "E, k = 4: transform of R",
        "LR(s) = 9/(s + 2*lam) - 8/(s + 3*lam) - 6*lam/(s + 3*lam)**2",
    ),
    34: Equation(
        "E, k = 4: R(t)", "R(t) = 9*exp(-2*lam*t) - 8*exp(-3*lam*t) - 6*lam*t*exp(-3*lam*t)"
    ),
    35: Equation(
        "E, k = 4: reliability",
        """R(r, beta) = (9*r**2 - r**3*(8 - 6*ln(r)))*r_dc
                      = (9*r**2 - r**3*(8 - 6*ln(r)))*r**(beta**-1)""",
        uses=25,
    ),
    36: Equation(
        "E, k = 5: reliability",
        "R(r, beta) = (27*r**2 - r**3*(26 - 24*ln(r) + 9*ln(r)**2))*r**(beta**-1)",
    ),
    37: Equation("5MR voter: failure rate", "lam_dc5 = lam/gamma", definition=True),
    38: Equation(
        "F, k = 5: reliability",
        """R(r, gamma) = (r**5 + 5*r**4*(1 - r) + 10*r**3*(1 - r)**2)*exp(-lam_dc5*T)
                       = (10*r**3 - 15*r**4 + 6*r**5)*r**(gamma**-1)""",
        uses=37,
        slip=("exp(-lam_dc5*T)", "lam_dc5"),
    ),
    39: Equation("reconfiguring logic: failure rate", "lam_dcr = lam/delta", definition=True),
    40: Equation(
        "reconfiguring logic: reliability",
        """r_dcr = exp(-lam_dcr*T) = exp(-(lam/delta)*T) = exp(-lam*T)**(delta**-1)
                 = r**(delta**-1)""",
        uses=39,
    ),
    41: Equation(
        "G, k = 3: reliability",
        "R(r, delta) = (1.5*r - 0.5*r**3)*r_dcr = (1.5*r - 0.5*r**3)*r**(delta**-1)",
        uses=40,
    ),
    42: Equation("G, k = 4: the working states", "R(t) = p1 + p2 + p3", definition=True),
    43: Equation(
        "G, k = 4: rate matrix",
        "A = [[-3*lam, 0, 0, 0], [3*lam, -3*lam, 0, 0], [0, 3*lam, -lam, 0], [0, 0, lam, 0]]",
    ),
    44: Equation(
        "G, k = 4: differential equations",
        "dp1 = -3*lam*p1; dp2 = 3*lam*p1 - 3*lam*p2; dp3 = 3*lam*p2 - lam*p3",
    ),
    45: Equation(
        "G, k = 4: transformed equations",
        "s*P1 - 1 = -3*lam*P1; s*P2 = 3*lam*P1 - 3*lam*P2; s*P3 = 3*lam*P2 - lam*P3",
    ),
    46: Equation(
        "G, k = 4: transforms, partial fractions",
        """P1 = 1/(s + 3*lam);
           P2 = 3*lam/(s + 3*lam)**2;
           P3 = 9*lam**2/(s + 3*lam)**2 * (1/(s + lam))
              = 9/(4*(s + lam)) - 9/(4*(s + 3*lam)) - 9*lam/(2*(s + 3*lam)**2)""",
        slip=("P3", "s*P3"),
    ),
    47: Equation(
        "G, k = 4: transform of R",
        """LR(s) = P1 + P2 + P3
                 = 9/(4*(s + lam)) - 5/(4*(s + 3*lam)) - 3*lam/(2*(s + 3*lam)**2)""",
        uses=46,
    ),
    48: Equation(
        "G, k = 4: R(t)",
        "R(t) = 9/4 * exp(-lam*t) - 5/4 * exp(-3*lam*t) - 3/2 * lam*t*exp(-3*lam*t)",
    ),
    49: Equation(
        "G, k = 4: reliability",
        """R(r, delta) = (2.25*r - r**3*(1.25 - 1.5*ln(r)))*r_dcr
                       = (2.25*r - r**3*(1.25 - 1.5*ln(r)))*r**(delta**-1)""",
        uses=40,
    ),
    50: Equation(
        "G, k = 5: reliability",
        "R(r, delta) = (27/8 * r - 1/8 * (19 - 30*ln(r) + 18*ln(r)**2)*r**3)*r**(delta**-1)",
    ),
}
