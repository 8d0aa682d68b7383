"""The benchmark's rows and their targets. A function is a group that can be run alone."""
import json
import math
import os
import re
import sys
from pathlib import Path
from typing import Optional

from measure import Failure, Usage, run_best
from scoreboard import Row, Scoreboard

GIB = 1024
STANDARD = "-r 300 -l 4"


def efforts(bench: Scoreboard) -> None:
    """the three efforts on 2 million fixes"""
    sample = bench.inputs.sample(2)
    bench.cluster(sample, f"{STANDARD} --effort quick", centers=1600, floors=7, mib=300)
    bench.cluster(sample, STANDARD, centers=950, floors=12, mib=300)
    bench.cluster(sample, f"{STANDARD} --effort best", centers=820, floors=400, mib=2 * GIB)


def elsewhere(bench: Scoreboard) -> None:
    """the three efforts at other radii, and on other tracks"""
    simulated = bench.inputs.simulated("simulated-1m.nc", 685, 365, 6)
    for path, options in ((bench.inputs.sample(2), "-r 150 -l 10"), (simulated, "-r 200 -l 6")):
        for effort in ("quick", "normal", "best"):
            bench.cluster(path, f"{options} --effort {effort}")


def pathways(bench: Scoreboard) -> None:
    """the map of pathways from 5 million fixes"""
    bench.cluster(bench.inputs.sample(5), "--pathways 200 --plot {scratch}/map.png", floors=20)


def currents(bench: Scoreboard) -> None:
    """--currents against --pathways, and by season against all together"""
    arrows, lines, seasons = (bench.cluster(bench.inputs.sample(5), options) for options in
                              ("--pathways 200", "--currents", "--currents --by season"))
    bench.compare("time of --currents over --pathways", lines.seconds / arrows.seconds, most=1.5)
    bench.compare("time with --by season over that without", seasons.seconds / lines.seconds,
                  most=2)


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
    """2 and 50 million fixes; with --baseline, against commit 6cc891f"""
    whole = bench.inputs.archive()
    bench.cluster(bench.inputs.sample(2), f"{STANDARD} --geometry none", faster=1, mib=100)
    bench.cluster(whole, "-r 300 --geometry none", faster=1.3, mib=550)
    bench.cluster(whole, "-r 300 --pathways 200 --geometry none", faster=1.3, mib=450)
    bench.cluster(whole, "-r 50 --effort quick --geometry none", mib=1.2 * GIB)


def tenfold(bench: Scoreboard, paths: list[Path], options: str,
            centers: tuple[Optional[float], Optional[float]] = (None, None)) -> None:
    tenth, whole = (bench.cluster(path, f"{options} --geometry none", centers=most, mib=500,
                                  verified=path == paths[1]) for path, most in zip(paths, centers))
    bench.compare("time for ten times the tracks", whole.seconds / tenth.seconds, most=11)


def jets(bench: Scoreboard) -> None:
    """40,000 simulated tracks in one steady jet, against a tenth of them"""
    paths = [bench.inputs.jet(4), bench.inputs.jet(40)]
    # A quarter over the centers that were found with all the tracks in memory.
    tenfold(bench, paths, "-r 50", (1.25 * 43, 1.25 * 73))
    tenfold(bench, paths, "-r 20", (1.25 * 291, None))


def dense(bench: Scoreboard) -> None:
    """100 million particles, against a tenth of them"""
    paths = [bench.inputs.particles(10), bench.inputs.particles(100)]
    tenfold(bench, paths, "-r 30", (1.03 * 629, 1.03 * 662))
    tenfold(bench, paths, "-r 30 --pathways 40")


def billion(bench: Scoreboard) -> None:
    """a billion simulated hourly fixes"""
    bench.cluster(bench.inputs.billion(), "-r 300 --geometry none", mib=2 * GIB)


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


def connect(bench: Scoreboard) -> None:
    """`connect` against `info` on 10 million fixes, from every cell of a grid to every other"""
    tracks = bench.inputs.derived("10m.nc", "turn", bench.inputs.sample(5), "--copies", 2)
    plain = run_best([bench.inputs.program, "info", tracks])
    print(f"info\n   {plain.seconds:.2f} s, {plain.peak_mib:.0f} MiB")
    cells, result = bench.scratch / "cells.csv", bench.scratch / "links.gpkg"
    mib = []
    for columns, rows in ((1, 1), (80, 25), (160, 50)):
        lons = [-180 + 360 * column / columns for column in range(columns + 1)]
        lats = [-65 + 130 * row / rows for row in range(rows + 1)]
        cells.write_text("WKT,name\n" + "".join(
            f'"POLYGON (({w} {s},{e} {s},{e} {n},{w} {n},{w} {s}))",{w} {s}\n'
            for s, n in zip(lats, lats[1:]) for w, e in zip(lons, lons[1:])))
        usage = run_best([bench.inputs.program, "connect", tracks, "--from", cells, "--min-days",
                          30, "-o", result, "--json"], product=result)
        mib.append(usage.peak_mib)
        print(f"connect {columns * rows:,} cells\n   {len(json.loads(usage.output)['links']):,} "
              f"links, {usage.seconds:.2f} s, {usage.peak_mib:.0f} MiB")
        if columns * rows == 2000:
            bench.compare("time over that of info", usage.seconds / plain.seconds, most=2)
    bench.compare("memory beyond one cell's, for 16 times the pairs",
                  (mib[2] - mib[0]) / max(mib[1] - mib[0], 1), most=5)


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


def allow_mpi(bench: Scoreboard) -> None:
    if not bench.options.mpirun:
        raise Failure("this group needs a build that was configured --with-mpi")
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")


def ranks(bench: Scoreboard) -> None:
    """two MPI ranks against one, on 5,000 per-drifter files"""
    allow_mpi(bench)
    rows = [bench.cluster(bench.inputs.per_drifter_folder(), "-r 300 --threads 1", compared=True,
                          launcher=[bench.options.mpirun, "-n", count]) for count in "12"]
    bench.compare("speed of two ranks over one", rows[0].seconds / rows[1].seconds, least=1.6)
    bench.expect_same("one and two ranks", rows)


def run_ranks(bench: Scoreboard, millions: int, count: int) -> tuple[Row, list[Usage]]:
    folder = bench.scratch / f"ranks-{millions}-{count}"
    folder.mkdir()
    launcher = [bench.options.mpirun, "-n", str(count), "--oversubscribe",
                "--mca", "pml_monitoring_enable", "1", "--mca", "pml_monitoring_enable_output", "3",
                "--mca", "pml_monitoring_filename", str(folder / "sent"),
                sys.executable, "-B", str(Path(__file__).with_name("measure.py")), str(folder)]
    row = bench.cluster(bench.inputs.particles(millions), "-r 30 --geometry none --threads 1",
                        compared=True, launcher=launcher)
    used = [Usage(**json.loads((folder / f"{rank}.json").read_text())) for rank in range(count)]
    sent = sum(int(size) for path in folder.glob("sent.*")
               for size in re.findall(r"^E\t\d+\t\d+\t(\d+) bytes", path.read_text(), re.M))
    for name, some in (("rank 0", used[:1]), ("any other, at most", used[1:])):
        if some:
            print(f"   {name}: {max(one.cpu_seconds for one in some):.1f} s of CPU, "
                  f"{max(one.peak_mib for one in some):.0f} MiB, "
                  f"{max(one.temporary_mib for one in some):.0f} MiB of files")
    print(f"   all ranks sent {sent / 2**20:.0f} MiB")
    return row, used


def compare_ranks(bench: Scoreboard, millions: int, counts: tuple[int, ...]) -> None:
    allow_mpi(bench)
    rows, used = zip(*(run_ranks(bench, millions, count) for count in counts))
    alone = used[0][0]
    bench.compare("speed of two ranks over one", rows[0].seconds / rows[1].seconds, least=1.6)
    bench.compare("memory of either over one's",
                  max(one.peak_mib for one in used[1]) / alone.peak_mib, most=1)
    bench.compare("temporary space of either over one's",
                  max(one.temporary_mib for one in used[1]) / max(alone.temporary_mib, 1), most=0.5)
    bench.expect_same(", ".join(map(str, counts)) + " ranks", rows)


def shares(bench: Scoreboard) -> None:
    """what each of 1, 2, 8 and 32 ranks does for 10 million particles; needs Open MPI"""
    compare_ranks(bench, 10, (1, 2, 8, 32))


def halves(bench: Scoreboard) -> None:
    """two ranks against one, on 100 million particles in one file; needs Open MPI"""
    compare_ranks(bench, 100, (1, 2))


def inputs(bench: Scoreboard) -> None:
    """only make the large inputs"""
    bench.inputs.archive_csv()
    bench.inputs.per_drifter_folder()
    bench.inputs.hourly()


DEFAULT = [efforts, pathways, currents, kernels, threads]
LARGE = [archive, journeys, connect, hourly, pipe, folder]
ALL = [*DEFAULT, elsewhere, radii, paper, *LARGE, speed, jets, dense, billion, ranks, shares,
       halves]
BY_NAME = {**{group.__name__: [group] for group in (*ALL, inputs)},
           "default": DEFAULT, "large": LARGE, "all": ALL}
