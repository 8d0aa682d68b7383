"""A recipe for Spack 1.0. Put it, with the tarball, in packages/driftcover/ of a repository of
your own, and run: spack install --no-checksum driftcover
"""
from pathlib import Path

from spack.package import depends_on, variant, version
from spack_repo.builtin.build_systems.autotools import AutotoolsPackage


class Driftcover(AutotoolsPackage):
    """Clusters drifter tracks under the Frechet distance."""

    url = (Path(__file__).parent / "driftcover-0.1.0.tar.gz").as_uri()

    version("0.1.0")  # add sha256="..." to do without --no-checksum

    variant("mpi", default=False, description="Spread the work over nodes")
    variant("openmp", default=True, description="Use threads")
    variant("cairo", default=True, description="Draw pictures")

    depends_on("c", type="build")
    depends_on("pkgconfig", type="build")
    depends_on("netcdf-c@4.7:")
    depends_on("proj@6.3:")
    depends_on("gdal@3:")
    depends_on("sqlite@3.9:")
    depends_on("zlib-api")
    depends_on("cairo+png", when="+cairo")
    depends_on("mpi", when="+mpi")
    depends_on("check", type="test")

    def configure_args(self):
        spec = self.spec
        arguments = [
            f"--with-netcdf={spec['netcdf-c'].prefix}",
            f"--with-proj={spec['proj'].prefix}",
            f"--with-gdal={spec['gdal'].prefix}",
            f"--with-sqlite={spec['sqlite'].prefix}",
            *self.enable_or_disable("openmp"),
            *self.with_or_without("cairo"),
            *self.with_or_without("mpi"),
        ]
        if spec.satisfies("+mpi"):
            arguments.append(f"MPICC={spec['mpi'].mpicc}")
        return arguments
