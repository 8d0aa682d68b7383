"""Runs a file of unittest cases, and reports in the form that tests/support/driver reads."""
import importlib
import os
import sys
import tempfile
import unittest
from pathlib import Path


def processor_seconds():
    return sum(os.times()[:4])


def run(file):
    sys.path.insert(0, str(file.parent))
    try:
        module = importlib.import_module(file.stem)
    except ModuleNotFoundError as error:
        print(f"skipped: Python's module {error.name} is missing")
        return 77
    except unittest.SkipTest as reason:
        print(f"skipped: {reason}")
        return 77

    passed = []

    class Result(unittest.TextTestResult):
        def startTest(self, test):
            super().startTest(test)
            self.started = processor_seconds()

        def stopTest(self, test):
            super().stopTest(test)
            print(f"{processor_seconds() - self.started:6.2f} s  {test.id()}", flush=True)

        def addSuccess(self, test):
            super().addSuccess(test)
            passed.append(test)

    tests = unittest.defaultTestLoader.loadTestsFromModule(module)
    result = unittest.TextTestRunner(sys.stdout, verbosity=0, resultclass=Result).run(tests)
    for _, reason in result.skipped:
        print(f"skipped: {reason}")
    # A test fails once, however many of its subtests do.
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    print(f"{len(passed)} passed, {len(failed)} failed, {len(result.skipped)} skipped")
    return 0 if result.wasSuccessful() and (passed or result.skipped) else 1


if __name__ == "__main__":
    # QGIS and others keep settings in the home folder. Python has found the user's modules by now.
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(HOME=home, XDG_RUNTIME_DIR=home, QT_QPA_PLATFORM="offscreen")
        sys.exit(run(Path(sys.argv[1]).resolve()))
