"""The library's flat eigenbasis as matrices, and the real vectors that follow from it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any]
"""Doubles, or complex ones if some level is."""

# Of components so nearly the largest, the first fixes the sign, as in the solver.
_TIE = 1e-6


class Basis(NamedTuple):
    """A side that was not asked for is None."""

    block: Numbers
    left: Numbers | None
    right: Numbers | None

    @classmethod
    def from_flat(cls, block: Numbers, left: Numbers, right: Numbers) -> "Basis | None":
        """The matrices share the memory of the arrays. None if those are empty."""
        columns = round(block.size**0.5)
        if columns == 0:
            return None
        is_complex = block.imag.any()

        def matrix(flat: Numbers) -> Numbers | None:
            numbers = flat.view(complex) if is_complex else flat
            return numbers.reshape(columns, -1).T if flat.size > 0 else None

        square = block.reshape(columns, columns).T
        return cls(square if is_complex else square.real.copy(), matrix(left), matrix(right))

    def real_vectors(self, levels: int) -> NDArray[np.float64] | None:
        """As a .npy file has them, if there is just one side."""
        side = self.left if self.right is None else self.right
        if side is None or (self.left is not None and self.right is not None):
            return None
        links = np.diag(self.block, 1) != 0
        if not (links.any() or np.iscomplexobj(side)):
            return side
        # A right chain begins with its eigenvector, and a left chain ends with it.
        chain = np.concatenate([[0], np.cumsum(~links)])
        is_left = self.right is None
        ends = np.searchsorted(chain, chain[:levels], "right" if is_left else "left") - is_left
        real = np.empty((len(side), levels), order="F")
        for level, end in enumerate(ends):
            axis = side[:, end].imag if self.block[end, end].imag > 0 else side[:, end].real
            leader = axis[np.argmax(np.abs(axis) >= (1 - _TIE) * np.abs(axis).max())]
            real[:, level] = axis / np.copysign(np.linalg.norm(axis), leader)
        return real
