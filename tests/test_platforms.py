"""What the package assumes of the system."""

import subprocess
import sys

WITHOUT_POSIX = """
import os, signal, sys
for name in "fork register_at_fork killpg getuid geteuid fchmod chown sched_getaffinity sysconf".split():
    vars(os).pop(name, None)
for name in "SIGHUP SIGKILL SIGALRM setitimer pthread_sigmask".split():
    vars(signal).pop(name)
sys.modules.update(fcntl=None, resource=None, termios=None)
import deduction
for name in deduction.__all__:
    getattr(deduction, name)
import deduction.cli
sys.argv[1:] = ["run", "examples/roads.pl", "-s", "min_plus"]
deduction.cli.main()
"""


def test_the_core_imports_and_runs_without_the_calls_that_windows_lacks():
    result = subprocess.run(
        [sys.executable, "-c", WITHOUT_POSIX], capture_output=True, text=True, timeout=120
    )
    assert (result.returncode, result.stdout.split()[:1], result.stderr) == (0, ["goal"], "")
