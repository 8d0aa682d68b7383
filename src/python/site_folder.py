"""Prints the folder in which `make install` puts the package.

Usage: site_folder.py PREFIX PYTHONDIR, where PYTHONDIR is the user's own choice, or empty.
"""
import os
import site
import sys


def site_folder(prefix: str) -> str:
    """One that this Python searches, if the prefix has one. Debian's are not the usual ones."""
    prefix = os.path.normpath(prefix)
    searched = [*site.getsitepackages(), site.getusersitepackages()]
    usual = os.path.join(prefix, "lib", "python%d.%d" % sys.version_info[:2], "site-packages")
    return next((path for path in searched if path.startswith(os.path.join(prefix, "lib"))), usual)


if __name__ == "__main__":
    if sys.version_info < (3, 8):
        sys.exit("the package needs Python 3.8")
    print(sys.argv[2] or site_folder(sys.argv[1]))
