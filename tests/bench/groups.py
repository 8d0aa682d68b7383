"""The benchmark's rows and their targets. A function is a group that can be run alone."""
import math
import os
from pathlib import Path

from measure import Failure, run_best
from scoreboard import Scoreboard

GIB = 1024
STANDARD = "-r 300 -l 4"


def efforts(bench: Scoreboard) -> None:
    """the three efforts on 2 million fixes"""
    sample = bench.inputs.sample(2)
    bench.cluster(sample, f"{STANDARD} --effort quick", centers=1600, floors=7, mib=300)
    bench.cluster(sample, STANDARD, centers=965, floors=12, mib=300)
    bench.cluster(sample, f"{STANDARD} --effort best", centers=820, floors=400, mib=2 * GIB)


def elsewhere(bench: Scoreboard) -> None:
    """the three efforts at other radii, and on other tracks"""
    simulated = bench.inputs.simulated("simulated-1m.nc", 685, 365, 6)
    for path, options in ((bench.inputs.sample(2), "-r 150 -l 10"), (simulated, "-r 200 -l 6")):
        for effort in ("quick", "normal", "best"):
            bench.cluster(path, f"{options} --effort {effort}")


def pathways(bench: Scoreboard) -> None:
    """the map of currents from 5 million fixes"""
    bench.cluster(bench.inputs.sample(5), "--pathways 200 --plot {scratch}/map.png", floors=20)


def kernels(bench: Scoreboard) -> None:
    """each vector kernel that this processor has, against plain C"""
    cpuinfo = Path("/proc/cpuinfo")
    flags = cpuinfo.read_text().split() if cpuinfo.exists() else []
    names = ["plain"] + [name for name, flag in (("avx2", "avx2"), ("avx512", "avx512f"))
                         if flag in flags]
    rows = [bench.cluster(bench.inputs.sample(2), f"{STANDARD} --effort quick", compared=True,
                          environment={"DRIFTCOVER_KERNEL": name}) for name in names]
    for name, row in zip(names[1:], rows[1:]):
        bench.compare(f"speed of {name} over plain", rows[0].seconds / row.seconds)
    if len(rows) > 1:
        bench.expect_same(", ".join(names), rows)


def threads(bench: Scoreboard) -> None:
    """1, 2 and 7 threads"""
    for effort in ("quick", "normal"):
        rows = [bench.cluster(bench.inputs.sample(2),
                              f"{STANDARD} --effort {effort} --threads {count}", compared=True)
                for count in (1, 2, 7)]
        bench.compare("speed of two threads over one", rows[0].seconds / rows[1].seconds)
        bench.expect_same("1, 2 and 7 threads", rows)


def radii(bench: Scoreboard) -> None:
    """radii from 15 to 440 km, with 1 to 20 edges"""
    for radius in (15, 40, 120, 440):
        for edges in (1, 4, 20):
            bench.cluster(bench.inputs.sample(2), f"-r {radius} -l {edges} --effort quick",
                          floors=100, mib=2 * GIB)


def paper(bench: Scoreboard) -> None:
    """the paper's method on 2 million fixes"""
    bench.cluster(bench.inputs.sample(2), "--method paper --delta-simp 140 --delta-free 160 -l 4",
                  centers=3012, floors=100, mib=GIB)


def archive(bench: Scoreboard) -> None:
    """50 million fixes, against a tenth of them"""
    options = "-r 300 --geometry none"
    whole = bench.inputs.archive()
    quick = bench.cluster(whole, f"{options} --effort quick")
    normal = bench.cluster(whole, options, floors=10, mib=GIB)
    tenth = bench.cluster(bench.inputs.sample(5), options)
    bench.compare("centers, as a share of quick's", normal.centers / quick.centers, most=0.9)
    bench.compare("time for ten times the fixes", normal.seconds / tenth.seconds, most=11)


def speed(bench: Scoreboard) -> None:
    """archives and dense particles; with --baseline, against release 0.1.0"""
    whole, particles = bench.inputs.archive(), bench.inputs.particles(10)
    bench.cluster(bench.inputs.sample(2), STANDARD, centers=965, faster=1.5, mib=100)
    bench.cluster(whole, "-r 300", faster=2, mib=550)
    bench.cluster(whole, "--pathways 200", faster=1.3, mib=450)
    bench.cluster(whole, "-r 50 --effort quick --geometry none", faster=2.5, mib=1.2 * GIB)
    bench.cluster(particles, "-r 30 --geometry none", faster=3, mib=700)
    bench.cluster(particles, "-r 30 --pathways 40", faster=3, mib=400)


def dense(bench: Scoreboard) -> None:
    """100 million particles, against a tenth of them"""
    for options in ("-r 30 --pathways 40 --geometry none", "-r 30 --geometry none"):
        has_targets = "--pathways" in options
        tenth = bench.cluster(bench.inputs.particles(10), options)
        whole = bench.cluster(bench.inputs.particles(100), options,
                              mib=2 * GIB if has_targets else None)
        bench.compare("time for ten times the particles", whole.seconds / tenth.seconds,
                      most=10 if has_targets else None)
        millions = (whole.summary["fixes"] - tenth.summary["fixes"]) / 1e6
        bench.compare("MiB for each further million fixes", (whole.mib - tenth.mib) / millions)


def journeys(bench: Scoreboard) -> None:
    """`info` on 50 million fixes, with and without a polygon of 10,000 vertices"""
    # A ragged ring in the Pacific. Most drifters never enter it, so all their fixes are tested.
    angles = [2 * math.pi * (vertex % 10000) / 10000 for vertex in range(10001)]
    reach = [1 + 0.2 * math.sin(7 * angle) + 0.05 * math.sin(2001 * angle) for angle in angles]
    ring = ",".join(f"{200 + 40 * r * math.cos(angle)} {30 * r * math.sin(angle)}"
                    for angle, r in zip(angles, reach))
    region = bench.scratch / "region.csv"
    region.write_text(f'WKT,name\n"POLYGON (({ring}))",ring\n')
    info = [bench.inputs.program, "info", bench.inputs.archive()]
    plain = run_best(info)
    print(f"info\n   {plain.seconds:.2f} s")
    for option in ("--from", "--to"):
        usage = run_best([*info, option, region])
        bench.compare(f"time with {option} over that without", usage.seconds / plain.seconds,
                      most=2)


def hourly(bench: Scoreboard) -> None:
    """200 million simulated hourly fixes"""
    bench.cluster(bench.inputs.hourly(), "-r 300 --geometry simplified", floors=10, mib=2 * GIB)


def pipe(bench: Scoreboard) -> None:
    """a CSV of 50 million rows, sorted by time, from a pipe"""
    bench.cluster(bench.inputs.archive_csv(), "-r 300 --geometry none", mib=GIB, piped=True)


def folder(bench: Scoreboard) -> None:
    """5,000 per-drifter files, against a plain loop over them and one ragged file"""
    files = bench.inputs.per_drifter_folder()
    loop = run_best([bench.options.plain_loop.resolve(), *sorted(files.iterdir())])
    print(f"plain loop\n   {loop.output.strip()}, {loop.seconds:.2f} s")
    ragged = bench.cluster(bench.inputs.folder_as_one_file(), "-r 300", compared=True)
    spread = bench.cluster(files, "-r 300", compared=True)
    bench.compare("time of the folder over the loop's and the file's together",
                  spread.seconds / (loop.seconds + ragged.seconds), most=1)
    bench.expect_same("the folder and the file", [ragged, spread])


def ranks(bench: Scoreboard) -> None:
    """two MPI ranks against one, on 5,000 per-drifter files"""
    if not bench.options.mpirun:
        raise Failure("this group needs a build that was configured --with-mpi")
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    rows = [bench.cluster(bench.inputs.per_drifter_folder(), "-r 300 --threads 1", compared=True,
                          launcher=[bench.options.mpirun, "-n", count]) for count in "12"]
    bench.compare("speed of two ranks over one", rows[0].seconds / rows[1].seconds, least=1.6)
    bench.expect_same("one and two ranks", rows)


def inputs(bench: Scoreboard) -> None:
    """only make the large inputs"""
    bench.inputs.archive_csv()
    bench.inputs.per_drifter_folder()
    bench.inputs.hourly()


DEFAULT = [efforts, pathways, kernels, threads]
LARGE = [archive, journeys, hourly, pipe, folder]
ALL = [*DEFAULT, elsewhere, radii, paper, *LARGE, speed, dense, ranks]
BY_NAME = {**{group.__name__: [group] for group in (*ALL, inputs)},
           "default": DEFAULT, "large": LARGE, "all": ALL}
