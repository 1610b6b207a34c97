"""The impedance matrix by NGSolve, an optional extra, at the lowest order that reaches a given accuracy."""

import importlib.util

import numpy as np

from tests.benchmarks.harness import best_time

MU0, COPPER = 4e-7 * np.pi, 5.8e7


def _mesh(conductors, far, cell):
    """The conductors' shapes, in cells of this size, within a far circle."""
    from netgen import occ
    from ngsolve import Mesh

    space = occ.Circle((0, 0), far).Face()
    space.edges.name = "far"
    for number, shape in enumerate(conductors):
        shape.faces.name, shape.faces.maxh = f"metal{number}", cell
        space -= shape
    return Mesh(occ.OCCGeometry(occ.Glue([space, *conductors]), dim=2).GenerateMesh(grading=0.7))


def bars(listed):
    from netgen import occ

    shapes = [occ.MoveTo(bar["x"], bar["y"]).RectangleC(bar["width"], bar["height"]).Face() for bar in listed]
    return _mesh(shapes, far=10, cell=5e-3)


def cable(wires, shield_radius, shield_thickness):
    from netgen import occ

    cores = [occ.Circle((wire["x"], wire["y"]), wire["radius"]).Face() for wire in wires]
    shield = occ.Circle((0, 0), shield_radius + shield_thickness).Face() - occ.Circle((0, 0), shield_radius).Face()
    return _mesh([*cores, shield], far=2000 * shield_radius, cell=3e-4)


def _solver(mesh, order):
    """Assembles once. Returns Z against the last conductor at any frequency, and J for given currents."""
    import ngsolve as fe

    mesh.Curve(order)
    space = fe.H1(mesh, order=order, complex=True, dirichlet="far")
    (u, v), metals = space.TnT(), sorted({name for name in mesh.GetMaterials() if name.startswith("metal")})
    conductivity = mesh.MaterialCF({"metal.*": COPPER}, default=1e-30)
    stiffness = fe.BilinearForm(fe.grad(u) * fe.grad(v) / MU0 * fe.dx, symmetric=True).Assemble().mat
    mass = fe.BilinearForm(conductivity * u * v * fe.dx, symmetric=True).Assemble().mat
    feeds = [fe.LinearForm(COPPER * v * fe.dx(name)).Assemble().vec for name in metals]
    direct = np.diag([fe.Integrate(COPPER, mesh, definedon=mesh.Materials(name), order=2 * order) for name in metals])
    system, loops = stiffness.CreateMatrix(), np.column_stack([np.eye(len(metals) - 1), -np.ones(len(metals) - 1)])
    system.AsVector().data = stiffness.AsVector() + 1j * mass.AsVector()
    inverse = system.Inverse(space.FreeDofs(), inverse="sparsecholesky")

    def solve(frequency):
        system.AsVector().data = stiffness.AsVector() + 2j * np.pi * frequency * mass.AsVector()
        inverse.Update()
        fields = np.array([(inverse * feed).Evaluate().FV().NumPy().copy() for feed in feeds])
        induced = np.array([feed.FV().NumPy() for feed in feeds]) @ fields.T
        return fields, np.linalg.inv(direct - 2j * np.pi * frequency * induced)

    def density(frequency, currents, points):
        (fields, partial), potential = solve(frequency), fe.GridFunction(space)
        drops = partial @ currents
        potential.vec.FV().NumPy()[:] = drops @ fields
        applied = mesh.MaterialCF(dict(zip(metals, map(complex, drops), strict=True)), default=0j)
        return abs((conductivity * (applied - 2j * np.pi * frequency * potential))(points)).ravel()

    return lambda frequency: loops @ solve(frequency)[1] @ loops.T, density


def seconds(mesh, expected, accuracy):
    """A frequency's time, on all cores and without meshing or assembly. `expected` has Z by frequency."""
    if not importlib.util.find_spec("ngsolve"):
        return None
    import ngsolve as fe

    def error(found, wanted):
        return max(abs(part(found - wanted)).max() / abs(part(wanted)).max() for part in (np.real, np.imag))

    with fe.TaskManager():
        grid = mesh()
        for order in range(2, 13):
            impedance, _ = _solver(grid, order)
            if all(error(impedance(frequency), wanted) <= accuracy for frequency, wanted in expected.items()):
                return best_time(lambda impedance=impedance: impedance(max(expected)))
    raise AssertionError(f"finite elements do not reach {accuracy}")


def map_seconds(mesh, frequency, currents, x, y, expected, accuracy):
    """The time to solve, to find the points in the mesh, and to evaluate J there."""
    if not importlib.util.find_spec("ngsolve"):
        return None
    import ngsolve as fe

    with fe.TaskManager():
        grid = mesh()
        for order in range(3, 13):
            _, density = _solver(grid, order)
            # A few points lie so near a surface that the mesh puts them on its other side.
            if (
                np.quantile(abs(density(frequency, currents, grid(x, y)) - expected), 0.999)
                <= accuracy * expected.max()
            ):
                return best_time(lambda density=density: density(frequency, currents, grid(x, y)))
    raise AssertionError(f"finite elements do not reach {accuracy}")
