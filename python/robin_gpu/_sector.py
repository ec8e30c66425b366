"""A model with Robin boundary conditions."""

import json
import math
from typing import Literal

from . import _core
from ._keywords import Angle, keywords
from .errors import _refusal


class Sector:
    """A model with its boundary conditions. Nearly every call starts from one.

    An angle is a number of radians, or a text such as "0.6pi". Either `lambda_` or `model` is
    needed. Any of the keywords from `left_w` to `left_links` makes the left edge a Robin edge too,
    with the same defaults as the right one.

    Args:
        lambda_: The crossing parameter λ, between 0 and π. A closed loop weighs 2 cos λ.
        w: The width of the seam. The default is 0.
        d: The number of defects. The default is 0.
        xi: The boundary field ξ. On a Robin edge the default is −λ/2.
        alpha: The angle α that fixes β₁/β₂. The default is (λ + π)/2, where both are 1.
        model: The pair (p, p′) of LM(p, p′), in place of `lambda_`.
        r: A Kac label, in place of `w`. It also fixes the parity of N. On a Robin edge it may be a
            half, as 1.5 or "3/2", which then chooses `alpha` and `xi` too.
        s: A Kac label, in place of `d`. It is d + 1, or with `r` it may be a half.
        beta1: The weight β₁ of loops on the boundary, in place of `alpha`.
        beta2: The weight β₂.
        left_w: The width of the left seam.
        left_xi: The left boundary field.
        left_alpha: The left edge's α.
        beta12: The weight of a loop that touches both edges, without defects. The default is 1.
        left_links: With defects, the parity of the links to the left edge. The default is "even".
        boundary: "robin" is the default. "kac" has no `alpha`, and "fused" has no `xi` either.
            Both of those need N + w + d to be even.

    Example:
        >>> rg.Sector("0.6pi", w=3, d=1) == rg.Sector(model=(2, 5), w=3, s=2)
        True
    """

    lambda_: float
    """The crossing parameter."""
    w: int
    """The width of the seam."""
    d: int
    """The number of defects."""
    boundary: Literal["robin", "kac", "fused"] = "robin"
    """The kind of the right edge."""
    xi: float = math.nan
    """The boundary field; NaN for a fused boundary."""
    alpha: float = math.nan
    """The angle that fixes β₁/β₂; NaN for a Kac or fused boundary."""
    left_w: int | None = None
    """The width of the left seam; None with one Robin edge."""
    left_xi: float | None = None
    """The left boundary field; None with one Robin edge."""
    left_alpha: float | None = None
    """The angle that fixes β₁/β₂ on the left; None with one Robin edge."""
    beta12: float | None = None
    """The weight of a loop that touches both edges; None with one Robin edge, or with defects."""
    left_links: Literal["even", "odd"] | None = None
    """The parity of the links to the left edge; None unless defects run between two edges."""
    parity: Literal["even", "odd", "both"]
    """The parity of the sizes N that the sector allows."""
    central_charge: float
    """The central charge c."""

    def __init__(
        self,
        lambda_: Angle | None = None,
        w: int | None = None,
        d: int | None = None,
        *,
        xi: Angle | None = None,
        alpha: Angle | None = None,
        model: tuple[int, int] | str | None = None,
        r: float | str | None = None,
        s: float | str | None = None,
        beta1: float | None = None,
        beta2: float | None = None,
        left_w: int | None = None,
        left_xi: Angle | None = None,
        left_alpha: Angle | None = None,
        beta12: float | None = None,
        left_links: Literal["even", "odd"] | None = None,
        boundary: Literal["robin", "kac", "fused"] | None = None,
    ) -> None:
        if lambda_ is None and model is None:
            raise _refusal(
                "lambda_", "the model is missing", 'give Sector("0.6pi") or Sector(model=(2, 5))'
            )
        self._keywords = keywords(
            {"lambda": lambda_, "w": w, "d": d, "xi": xi, "alpha": alpha}
            | {"model": model, "r": r, "s": s, "beta1": beta1, "beta2": beta2}
            | {"left_w": left_w, "left_xi": left_xi, "left_alpha": left_alpha, "beta12": beta12}
            | {"left_links": left_links, "boundary": boundary}
        )
        answer = _core.sector(self._keywords)
        self._text = answer.text.strip()
        facts = self._facts = json.loads(answer.json)
        vars(self).update(facts["parameters"], parity=facts["parity"])
        vars(self).update(lambda_=vars(self).pop("lambda"), central_charge=facts["central_charge"])

    @classmethod
    def from_kac(cls, p: int, p_prime: int, r: float | str, s: float | str = 1) -> "Sector":
        """The sector of LM(p, p′) with the weight Δ(r, s − 1/2). It fixes the parity.

        Example:
            >>> sector = rg.Sector.from_kac(2, 5, r=1, s=2)
            >>> sector.w, sector.d, sector.parity
            (2, 1, 'odd')
        """
        return cls(model=(p, p_prime), r=r, s=s)

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"a Sector does not change; make a new one with another {name}")
        super().__setattr__(name, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sector) and self._facts == other._facts

    def __hash__(self) -> int:
        return hash(tuple(self._facts["parameters"].values()))

    def __repr__(self) -> str:
        parity = "" if self.parity == "both" else f", {self.parity} N"
        return f"<Sector {self._text.replace('   ', ', ')}{parity}>"


def at(sector: Sector, **more: object) -> dict[str, bytes]:
    """The sector's keywords, and some more."""
    if not isinstance(sector, Sector):
        raise TypeError(f'the sector must be a Sector, such as Sector("0.6pi"), and is {sector!r}')
    return sector._keywords | keywords(more)
