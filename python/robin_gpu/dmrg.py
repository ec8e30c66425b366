"""The spin form as a TeNPy model. It needs the extra `[dmrg]`.

`robin_gpu.extrapolate` turns the energies of several sizes into a conformal weight.
"""

from ._operators import SpinForm, spin_form
from ._sector import Sector
from .errors import _refusal

try:
    from tenpy.models.lattice import Chain
    from tenpy.models.model import CouplingMPOModel
    from tenpy.networks.mps import MPS
    from tenpy.networks.site import SpinHalfSite
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        "robin_gpu.dmrg needs TeNPy; install it with `pip install physics-tenpy`", name=missing.name
    ) from missing


class SpinModel(CouplingMPOModel):  # type: ignore[misc]
    """An XXZ chain with two boundary fields, whose energies are those of H as they stand.

    An occupied node is spin up. The chain has the spectrum of H only at the magnetization of
    `initial_state`, which TeNPy conserves.

    Example:
        >>> from tenpy.algorithms import dmrg
        >>> model = SpinModel(rg.Sector("pi/3", xi=0), 10)
        >>> options = {"trunc_params": {"chi_max": 64, "svd_min": 1e-10}, "max_E_err": 1e-12}
        >>> round(float(dmrg.run(model.initial_state(), model, options)["E"]), 8)
        -10.0
    """

    default_lattice = Chain
    """Tells TeNPy that the model lives on a chain."""
    force_default_lattice = True
    """Tells TeNPy to accept no other lattice."""
    form: SpinForm
    """The couplings."""
    constant: float
    """What is left when the occupations become spins. The model includes it."""

    def __init__(self, sector: Sector, N: int) -> None:
        form = self.form = spin_form(sector, N)
        if form.N < 2:
            raise _refusal("N", "a TeNPy model needs N = 2 or more", "use `spectrum` for N = 1")
        self.constant = (form.wall_energy * (form.N - 1) + form.first_field + form.last_field) / 2
        super().__init__({"L": form.N, "bc_MPS": "finite", "bc_x": "open"})

    def init_sites(self, model_params: object) -> SpinHalfSite:
        """Called by TeNPy, which gets a spin that conserves the magnetization."""
        return SpinHalfSite(conserve="Sz")

    def init_terms(self, model_params: object) -> None:
        """Called by TeNPy. Here n = Sz + 1/2, and two neighbours differ by 1/2 − 2 Sz Sz."""
        form = self.form
        self.add_coupling(-1.0, 0, "Sp", 0, "Sm", 1, plus_hc=True)
        self.add_coupling(-2 * form.wall_energy, 0, "Sz", 0, "Sz", 1)
        self.add_onsite_term(form.first_field, 0, "Sz")
        self.add_onsite_term(form.last_field, form.N - 1, "Sz")
        self.add_onsite(self.constant / form.N, 0, "Id")

    def initial_state(self) -> MPS:
        """A product state of this sector, with its up spins evenly spread.

        Example:
            >>> SpinModel(rg.Sector("pi/3"), 10).initial_state().L
            10
        """
        nodes, ones = self.form.N, self.form.ones
        spins = [
            ["up" if (j + 1) * ones // nodes > j * ones // nodes else "down"] for j in range(nodes)
        ]
        return MPS.from_lat_product_state(self.lat, spins)
