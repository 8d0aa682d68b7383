"""Repeats the experiments of Conradi and Driemel, arXiv 2308.14865, for both methods.

Run it as: make experiments [EXPERIMENTS="SWEEP... OPTION..."]

It prints Markdown tables and writes them to a file. Each run is made once. The fast method gets
the same radius as the paper's method, and splits it in its own way.
"""
import argparse
import json
import re
import sys
import tempfile
from itertools import accumulate
from pathlib import Path

from measure import Failure, read_floor, run_once

METHODS = ("paper", "fast")
# The authors' simplification errs by up to 7/3 of its parameter, and their l allows l + 1 edges.
# These are the settings of the paper's timings in driftcover's terms.
SIMP_KM, FREE_KM, EDGES = 140, 160, 4
SIMPS_KM, FREES_KM, EDGE_COUNTS = (70, 140, 210, 280), (80, 160, 240, 320), (2, 4, 6, 11)
SIZES = (10_000, 30_000, 100_000, 300_000, 1_000_000, 2_000_000)
MOCAP_SIMP, MOCAP_FREE, MOCAP_EDGE_COUNTS = 1.87, 1.35, (6, 11, 16)

TRACK_COLUMNS = ("fixes", "method", "radius, km", "edges", "centers", "independent set",
                 "dual bound", "ratio", "seconds", "read floors", "MiB")
MOCAP_COLUMNS = ("trial", "method", "edges", "centers", "accuracy", "equal slices",
                 "macro precision", "macro recall", "seconds, reading aside")


def method_options(method, simp, free, edges):
    radius = (["--delta-simp", simp, "--delta-free", free] if method == "paper"
              else ["-r", f"{simp + free:g}"])
    return ["--method", method, *radius, "-l", edges]


class Lab:
    def __init__(self, options, scratch, report):
        self.program = options.program.resolve()
        self.tracks, self.trials = options.tracks, options.trials
        self.scratch, self.report, self.floors = scratch, report, {}

    def say(self, line):
        for file in (sys.stdout, self.report):
            print(line, file=file, flush=True)

    def row(self, *cells):
        self.say("| " + " | ".join(map(str, cells)) + " |")

    def table(self, title, columns):
        self.say(f"\n### {title}\n")
        self.row(*columns)
        self.say("|" + "---|" * len(columns))

    def run(self, *words):
        """What it used, its summary, and its notes."""
        log = self.scratch / "log"
        try:
            usage = run_once(["sh", "-c", 'exec "$@" 2>"$0"', log, self.program, *words,
                              "--overwrite", "--json"])
        except Failure as failure:
            raise Failure(f"{failure}{log.read_text()}") from failure
        return usage, json.loads(usage.output), log.read_text()

    def floor(self, path):
        if path not in self.floors:
            self.floors[path] = read_floor(path, self.scratch)
        return self.floors[path]

    def cluster(self, method, simp=SIMP_KM, free=FREE_KM, edges=EDGES, *, path=None, extra=()):
        path = path or self.tracks
        usage, summary, notes = self.run("cluster", path, "-o", self.scratch / "result.gpkg",
                                         *method_options(method, simp, free, edges), *extra)
        bound = summary["lower_bound"]
        independent = re.search(r"(\d+) from a greedy independent set", notes)
        self.row(f"{summary['fixes']:,}", " ".join([method, *extra]),
                 f"{simp} + {free}" if method == "paper" else simp + free, edges,
                 summary["centers"], independent[1] if independent else "", bound or "",
                 f"{summary['centers'] / bound:.2f}" if bound else "", f"{usage.seconds:.1f}",
                 f"{usage.seconds / self.floor(path):.0f}", f"{usage.peak_mib:.0f}")

    def both(self, **setting):
        for method in METHODS:
            self.cluster(method, **setting)

    def segment(self, method, edges):
        figures = []
        for trial in self.trials:
            name = trial.name.partition(".txt")[0]
            _, summary, _ = self.run("curves", trial, "-o", self.scratch / "result.csv", "--labels",
                                     trial.with_name(f"{name}.labels.csv"),
                                     *method_options(method, MOCAP_SIMP, MOCAP_FREE, edges))
            figures.append([summary["accuracy"], summary["slices_accuracy"],
                            summary["macro_precision"], summary["macro_recall"],
                            summary["seconds"]["total"] - summary["seconds"]["read"]])
            self.row(name, method, edges, summary["centers"], *(f"{x:.3f}" for x in figures[-1]))
        self.row("mean", method, edges, "",
                 *(f"{sum(column) / len(column):.3f}" for column in zip(*figures)))


def summary_sweep(lab):
    """the tables of docs/paper.md"""
    lab.table("Drifters", TRACK_COLUMNS)
    lab.both()
    lab.cluster("paper", extra=["--bound"])
    lab.cluster("fast")
    lab.table("Motion capture", MOCAP_COLUMNS)
    for method in METHODS:
        lab.segment(method, MOCAP_EDGE_COUNTS[0])


def figure_sweep(lab):
    """the setting of the paper's first figure, which is by far the slowest"""
    lab.table("The first figure", TRACK_COLUMNS)
    lab.both(simp=20, free=400, edges=20)


def size_sweep(lab):
    """the first drifters of the file, up to so many fixes; needs the netCDF4 module"""
    from derive import read_ragged
    tracks = read_ragged(lab.tracks)
    totals = list(accumulate(tracks["rowsize"]))
    lab.table("Input size", TRACK_COLUMNS)
    for count in sorted({min(1 + sum(total < size for total in totals), len(totals))
                         for size in SIZES}):
        ids, part = lab.scratch / "ids", lab.scratch / f"first-{count}.nc"
        ids.write_text("".join(f"{name}\n" for name in tracks["ID"][:count]))
        run_once([lab.program, "ingest", lab.tracks, "--ids", f"@{ids}", "-o", part])
        lab.both(path=part)


def delta_sweep(lab):
    """both parts of the radius together"""
    lab.table("Δsimp and Δfree", TRACK_COLUMNS)
    for simp, free in zip(SIMPS_KM, FREES_KM):
        lab.both(simp=simp, free=free)


def simp_sweep(lab):
    """--delta-simp alone"""
    lab.table("Δsimp", TRACK_COLUMNS)
    for simp in SIMPS_KM:
        lab.both(simp=simp)


def free_sweep(lab):
    """--delta-free alone, on the finest simplification"""
    lab.table("Δfree", TRACK_COLUMNS)
    for free in FREES_KM:
        lab.both(simp=SIMPS_KM[0], free=free)


def edges_sweep(lab):
    """--max-edges"""
    lab.table("Edges", TRACK_COLUMNS)
    for edges in EDGE_COUNTS:
        lab.both(edges=edges)


def bound_sweep(lab):
    """the ratio to the lower bounds, and the greedy that counts intervals"""
    lab.table("Lower bounds", TRACK_COLUMNS)
    for simp, free in zip(SIMPS_KM, FREES_KM):
        lab.cluster("paper", simp=simp, free=free, extra=["--bound"])
    lab.cluster("paper", extra=["--bound", "--gain", "intervals"])


def mocap_sweep(lab):
    """motion capture, with three limits on the edges"""
    lab.table("Motion capture", MOCAP_COLUMNS)
    for edges in MOCAP_EDGE_COUNTS:
        for method in METHODS:
            lab.segment(method, edges)


SWEEPS = {sweep.__name__.partition("_")[0]: sweep
          for sweep in (summary_sweep, figure_sweep, size_sweep, delta_sweep, simp_sweep,
                        free_sweep, edges_sweep, bound_sweep, mocap_sweep)}
PAPER_SWEEPS = [name for name in SWEEPS if name != "summary"]


def parse_options():
    listing = "sweeps (by default all but the first):\n" + "\n".join(
        f"  {name:9}{sweep.__doc__}" for name, sweep in SWEEPS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=listing,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sweeps", nargs="*", default=PAPER_SWEEPS, metavar="SWEEP")
    parser.add_argument("--data", type=Path, required=True, help="has gdp-2m.nc and mocap/")
    parser.add_argument("--tracks", type=Path, help="another file in NOAA's ragged layout")
    parser.add_argument("--mocap", type=Path,
                        help="another folder of NAME.txt[.gz] and NAME.labels.csv")
    parser.add_argument("--output", type=Path, default=Path("experiments.md"))
    parser.add_argument("--program", type=Path, required=True)
    options = parser.parse_intermixed_args()
    for name in set(options.sweeps) - set(SWEEPS):
        parser.error(f"there is no sweep '{name}'\n{listing}")
    options.tracks = options.tracks or options.data / "gdp-2m.nc"
    if set(options.sweeps) != {"mocap"} and not options.tracks.is_file():
        parser.error(f"there is no {options.tracks}. Give --data FOLDER or --tracks FILE")
    mocap = options.mocap or options.data / "mocap"
    options.trials = sorted(mocap.glob("*.txt*"))
    if {"summary", "mocap"} & set(options.sweeps) and not options.trials:
        parser.error(f"{mocap} has no NAME.txt or NAME.txt.gz. Give --mocap FOLDER")
    return options


def main():
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch, \
            options.output.open("w", encoding="utf-8") as report:
        lab = Lab(options, Path(scratch), report)
        try:
            for name in options.sweeps:
                SWEEPS[name](lab)
        except Failure as failure:
            sys.exit(f"experiments: {failure}")


if __name__ == "__main__":
    main()
