import json
import subprocess
from importlib import metadata

import deduction


def test_version(cli):
    assert cli("--version").stdout == f"deduction {deduction.__version__}\n"


def test_info_reports_what_is_there(cli, tmp_path):
    (tmp_path / "a.kernel").write_bytes(b"123")
    settings = {"DEDUCTION_CACHE": str(tmp_path), "DEDUCTION_VECTOR_BITS": "128", "DEDUCTION_THREADS": "3"}
    report = json.loads(cli("info", "--json", env=settings).stdout)
    assert (report["vector_bits"], report["threads"]) == (128, 3)
    assert report["cache"] == {"folder": str(tmp_path), "kernels": 1, "bytes": 3}
    assert f"version {report['swi_prolog']['version']} " in subprocess.getoutput("swipl --version")
    assert report["extras"]["xdg"] == metadata.version("clingo")


def test_info_says_how_to_get_swi_prolog(cli):
    result = cli("info", env={"PATH": ""})
    assert result.returncode == 0 and "apt-get install swi-prolog-nox" in result.stdout
