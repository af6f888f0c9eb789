"""A whole scheme, as docs/architecture.md says to write one. Tests register it."""

from nlcl_core.solvers import Method, Scheme


class UpwindAverage(Scheme):
    """F_{j+½} = q_j (V_{j−1} + 3 V_j)/4, with Godunov's speeds V_j."""

    def fluxes(self, q):
        speed = self.batch.speeds(q)  # at each cell's left edge
        return self.batch.upwind((speed[:-1] + 3 * speed[1:]) / 4, q, q)

    @staticmethod
    def cfl_speed(bounds):
        return 2 * (bounds.transport + bounds.coupling)


METHOD = Method("Upwind average", UpwindAverage, order=1)
