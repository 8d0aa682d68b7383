"""Runs the program under a real MPI launcher, on this machine only."""
import contextlib
import functools
import json
import os
import shlex
import signal
import sqlite3
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

DRIFTCOVER = os.environ["DRIFTCOVER"]
MPIRUN = shlex.split(os.environ.get("MPIRUN", ""))
SAMPLES = Path(os.environ.get("DRIFTCOVER_TEST_DATA", "../shared/data"))
PATIENCE_S = 600

# For Open MPI 4 and 5, and ignored by others: shared memory alone, more ranks than cores, and
# containers whose only user is root.
ENVIRONMENT = dict(
    os.environ,
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_mpi_yield_when_idle="1",
    OMPI_MCA_oob_tcp_if_include="lo",
    OMPI_MCA_rmaps_base_oversubscribe="1",
    OMPI_MCA_hwloc_base_binding_policy="none",
    PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe",
    PRTE_MCA_hwloc_default_binding_policy="none",
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
)


def command(ranks, *arguments):
    """With no ranks, the program runs without a launcher."""
    launcher = MPIRUN + ["-host", f"localhost:{ranks}", "-n", str(ranks)] if ranks else []
    return launcher + [DRIFTCOVER] + [str(argument) for argument in arguments]


def run(ranks, *arguments, text_in=""):
    return subprocess.run(command(ranks, *arguments), input=text_in, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, universal_newlines=True, env=ENVIRONMENT,
                          timeout=PATIENCE_S)


@functools.lru_cache(maxsize=None)
def can_start_two_programs():
    return subprocess.run(MPIRUN + "-n 1 true : -n 1 true".split(), env=ENVIRONMENT,
                          stdin=subprocess.DEVNULL, timeout=PATIENCE_S).returncode == 0


def tables(result):
    with contextlib.closing(sqlite3.connect(str(result))) as database:
        content = {name: database.execute(f"SELECT * FROM {name} ORDER BY fid").fetchall()
                   for name in ("centers", "vertices", "subtrajectories", "uncovered")}
        content["run"] = database.execute(
            "SELECT key, value FROM run WHERE key != 'command'").fetchall()
    return content


def walk(drifter, days):
    """Rows of a drifter that zigzags east."""
    return "".join(f"{drifter},2020-01-{day + 1:02d},{day / 2},{drifter + day % 7 / 5}\n"
                   for day in days)


HEADER = "id,time,lon,lat\n"


@unittest.skipUnless(os.environ.get("HAVE_MPI"), "this build has no MPI")
@unittest.skipUnless(MPIRUN, "mpirun is missing (set MPIRUN)")
class UnderMpirun(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.inputs = Path(scratch.name, "inputs")
        self.outputs = Path(scratch.name, "outputs")
        self.inputs.mkdir()
        self.outputs.mkdir()
        self.result = self.outputs / "result.gpkg"

    def succeed(self, ranks, *arguments, text_in=""):
        done = run(ranks, *arguments, text_in=text_in)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def assert_ranks_agree(self, *arguments, counts=(2, 3), text_in=""):
        """Returns the summary, which only one rank may print."""
        def cluster(ranks):
            done = self.succeed(ranks, "cluster", *arguments, "-o", self.result, "--overwrite",
                                "--json", "--threads", 1 + ranks % 2, text_in=text_in)
            summary = json.loads(done.stdout)
            del summary["seconds"], summary["peak_memory_mb"]
            summary.pop("threads", None)
            summary.pop("ranks", None)
            return summary, tables(self.result)

        summary, content = cluster(0)
        self.assertTrue(content["subtrajectories"])
        for ranks in counts:
            team_summary, team_content = cluster(ranks)
            self.assertEqual(team_summary, summary)
            for name in content:
                self.assertTrue(team_content[name] == content[name], f"{name}, {ranks} ranks")
        return summary

    def write_files(self, count):
        for drifter in range(count):
            (self.inputs / f"{drifter}.csv").write_text(HEADER + walk(drifter, range(30)))

    def assert_one_failure(self, done, status, words):
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertEqual(done.stderr.count(words), 1, done.stderr)

    def test_a_ragged_file(self):
        ragged = self.inputs / "ragged.nc"
        self.succeed(0, "simulate", "-o", ragged, "--drifters", 150, "--step-hours", 1)
        self.assert_ranks_agree(ragged, "-r", 300, "--geometry", "simplified", counts=(2,))
        self.succeed(0, "verify", self.result, ragged)

    def test_a_folder(self):
        for copy in range(5):
            self.succeed(0, "simulate", "-o", self.inputs / f"{copy}.nc", "--drifters", 8,
                         "--days", 60)
        self.write_files(7)
        summary = self.assert_ranks_agree(self.inputs, "--pathways", 5, "--false-rate", 1)
        self.assertEqual(summary["dropped"]["repeated"] % 4, 0)
        self.assertGreater(summary["dropped"]["repeated"], 0)

    def test_currents_by_season(self):
        self.succeed(0, "simulate", "-o", self.inputs / "sea.nc", "--drifters", 300, "--days", 200)
        summary = self.assert_ranks_agree(self.inputs, "--currents", "--by", "season", counts=(3,))
        self.assertGreater(summary["currents"], 0)

    def test_journeys(self):
        self.write_files(7)
        region = self.outputs / "east.csv"
        region.write_text('WKT,name\n"POLYGON ((10 0,20 0,20 4,10 4,10 0))",east\n')
        summary = self.assert_ranks_agree(self.inputs, "--from", "1,0,2,90", "--to", region,
                                          counts=(3,))
        self.assertEqual(summary["journeys"]["started"], 7)
        self.assertEqual(summary["journeys"]["destinations"][0]["arrived"], 5)
        self.succeed(0, "verify", self.result, self.inputs)

    def test_one_drifter_over_several_files(self):
        for part in range(5):
            (self.inputs / f"{part}.csv").write_text(HEADER + walk(7, range(4 - part, 30, 5)))
        summary = self.assert_ranks_agree(self.inputs, "-r", 30, "-l", 2, counts=(1, 2, 3))
        self.assertEqual((summary["drifters"], summary["tracks"], summary["fixes"]), (1, 1, 30))

    def test_standard_input(self):
        rows = HEADER + "".join(walk(drifter, range(30)) for drifter in range(6))
        self.assert_ranks_agree("-", "-r", 30, counts=(2,), text_in=rows)

    def test_real_tracks(self):
        if not (SAMPLES / "gdp-2m.nc").exists():
            self.skipTest("no sample gdp-2m.nc (set DRIFTCOVER_TEST_DATA)")
        self.assert_ranks_agree(SAMPLES / "gdp-2m.nc", "-r", 300, "-l", 4, "--effort", "quick",
                                counts=(3,))

    def test_what_any_rank_finds_is_told_once(self):
        self.write_files(6)
        (self.inputs / "5.csv").write_text("<!DOCTYPE html><html>Not found</html>")
        summary = self.assert_ranks_agree(self.inputs, "--skip-bad-files", counts=(3,))
        self.assertEqual(summary["drifters"], 5)

    def test_a_failure_on_any_rank_ends_all_with_one_message(self):
        for bad in range(3):
            self.write_files(3)
            (self.inputs / f"{bad}.csv").write_text("<!DOCTYPE html><html>Not found</html>")
            done = run(3, "cluster", self.inputs, "-o", self.result)
            self.assert_one_failure(done, 1, f"{bad}.csv")
            self.assertEqual(list(self.outputs.iterdir()), [])

    def test_an_earlier_output_stays_whole(self):
        self.write_files(3)
        self.result.write_text("earlier")
        self.assert_one_failure(run(2, "cluster", self.inputs, "-o", self.result), 1, "--overwrite")
        self.assertEqual(self.result.read_text(), "earlier")

    def test_wrong_usage_is_told_once(self):
        self.write_files(1)
        done = run(2, "cluster", self.inputs, "-o", self.result, "--delta-simp", 5)
        self.assert_one_failure(done, 2, "--delta-simp")

    def farm(self, *tasks):
        """One launch of several tasks, each (ranks, folder, arguments)."""
        if not can_start_two_programs():
            self.skipTest("mpirun cannot start two programs at once")
        line = MPIRUN.copy()
        for ranks, folder, arguments in tasks:
            line += ["-n", ranks, "-wdir", folder, DRIFTCOVER, *arguments, ":"]
        return subprocess.run([str(word) for word in line[:-1]], stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                              universal_newlines=True, env=ENVIRONMENT, timeout=PATIENCE_S)

    def assert_as_alone(self, result, *arguments):
        self.succeed(0, "cluster", *arguments, "-o", self.result, "--overwrite")
        self.assertTrue(tables(result)["subtrajectories"]
                        == tables(self.result)["subtrajectories"], arguments)

    def test_ranks_with_other_arguments_run_their_own_jobs(self):
        self.write_files(6)
        jobs = {"a.gpkg": (1, "-r", 30), "b.gpkg": (2, "-r", 90),
                "c.gpkg": (1, "-r", 30, "--start", "2020-01-15")}
        done = self.farm(*((ranks, self.outputs, ["cluster", self.inputs, "-o", name, *options])
                           for name, (ranks, *options) in jobs.items()))
        self.assertEqual(done.returncode, 0, done.stderr)
        for name, (_, *options) in jobs.items():
            self.assert_as_alone(self.outputs / name, self.inputs, *options)

    def test_ranks_in_other_folders_run_their_own_jobs(self):
        folders = (self.inputs, self.outputs)
        for drifter, folder in enumerate(folders):
            (folder / "in.csv").write_text(HEADER + walk(drifter, range(30)))
        done = self.farm(*((1, folder, ["cluster", "in.csv", "-o", "out.gpkg"])
                           for folder in folders))
        self.assertEqual(done.returncode, 0, done.stderr)
        for folder in folders:
            self.assert_as_alone(folder / "out.gpkg", folder / "in.csv")

    def test_ranks_of_one_job_may_differ_in_threads_and_tmpdir(self):
        self.write_files(3)
        job = ["cluster", self.inputs, "-o", self.result, "--json"]
        done = self.farm((1, self.outputs, job + ["--threads", 2]),
                         (1, self.outputs, job + [f"--tmpdir={self.outputs}"]))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(json.loads(done.stdout)["fixes"], 90)

    def test_a_failed_job_lets_the_others_finish(self):
        self.write_files(3)
        done = self.farm((1, self.outputs, ["cluster", "missing.nc", "-o", "a.gpkg"]),
                         (1, self.outputs, ["cluster", self.inputs, "-o", "b.gpkg"]))
        self.assertNotEqual(done.returncode, 0)
        self.assert_as_alone(self.outputs / "b.gpkg", self.inputs)

    def test_every_task_runs_a_command_that_is_not_shared(self):
        self.write_files(2)
        done = self.farm(*((1, self.outputs, ["ingest", self.inputs / f"{n}.csv", "-o", f"{n}.nc"])
                           for n in range(2)))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(sorted(path.name for path in self.outputs.iterdir()), ["0.nc", "1.nc"])

    def run_where_mpi_cannot_start(self, arguments, **variables):
        unusable = dict(OMPI_MCA_pml="none", MPIR_CVAR_DEFAULT_THREAD_LEVEL="none",
                        MPIR_CVAR_ASYNC_PROGRESS="none")
        return subprocess.run(command(0, *arguments), stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL, timeout=PATIENCE_S,
                              env={**ENVIRONMENT, **unusable, **variables}).returncode

    def test_mpi_starts_only_to_share_work_among_several_tasks(self):
        self.write_files(1)
        job = ["cluster", self.inputs, "-o", self.result, "--overwrite"]
        for arguments, tasks, starts in ((job, 2, True), (job, 1, False), (job + ["-h"], 2, False),
                                         (["--version"], 2, False),
                                         (["info", self.inputs], 2, False)):
            status = self.run_where_mpi_cannot_start(arguments, PMIX_RANK="0",
                                                     SLURM_STEP_NUM_TASKS=str(tasks))
            self.assertEqual(status != 0, starts, (arguments, tasks))

    def test_the_end_of_the_job_leaves_nothing(self):
        pipe = self.inputs / "pipe"
        os.mkfifo(pipe)
        with subprocess.Popen(command(2, "cluster", pipe, "-o", self.result), env=ENVIRONMENT,
                              stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
            with open(self.open_once_read(pipe, job), "w"):
                job.send_signal(signal.SIGTERM)
                self.assertNotEqual(job.wait(PATIENCE_S), 0)
        self.assertEqual(list(self.outputs.iterdir()), [])

    def open_once_read(self, pipe, job):
        while job.poll() is None:
            with contextlib.suppress(OSError):
                return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
            time.sleep(0.05)
        self.fail("the job ended before it opened its input")
