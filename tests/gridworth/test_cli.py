import json
import os
import signal
import subprocess
import sys
import time

import pytest
from pytest import approx

from tests.paper import COMMAND, ROOT, command, command_here, plant, unit

# The command, with its first solve swapped for a market split problem, which would take HiGHS hours.
ENDLESS = """
import highspy, numpy, gridworth.cli

def endless(_, run=highspy.Highs.run):
    highs = highspy.Highs()
    highs.silent()
    chosen = highs.addBinaries(60)
    for weights in numpy.random.default_rng(0).integers(100, size=(7, 60)):
        highs.addConstr((chosen * weights).sum() == int(weights.sum()) // 2)
    print("solving", flush=True)
    run(highs)

highspy.Highs.run = endless
gridworth.cli.main()
"""


def test_study_prints_one_json_object(case, tmp_path):
    folder = case([80, 150], renewables=[plant("pv", 10)], settings={"valuation.life_years": 2})
    sets = ["--set", "fleet.resources=pv", "--set", "valuation.discount_rate=0"]
    done = command("study", folder, *sets, "--json", "--out", tmp_path / "out")
    summary = json.loads(done.stdout)
    assert summary == json.loads((tmp_path / "out/summary.json").read_bytes())
    assert summary["plans"]["reference"]["levelized_usd_per_mwh"]["total"] == approx(30)
    assert "With the fleet: 2 of 2 hours" in done.stderr
    assert "not valued" in command_here("study", folder, *sets).stdout


def test_audit_exits_1_on_a_finding(case, tmp_path):
    out = tmp_path / "out"
    assert command_here("dispatch", case([80]), "--out", out).returncode == 0
    (out / "output_mw.csv").write_text("time,A,B\n2021-06-01 00:00,70,0\n")
    done = command("audit", out)
    assert done.returncode == 1
    assert "energy_balance" in done.stdout


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["check", "nowhere"], "no such folder"),
        (["dispatch", ".", "--start", "2030-01-01"], "runs from 2021-06-01"),
        (["dispatch", ".", "--start", "1/6/21"], "not a date"),
        (["dispatch", ".", "--days", "2"], "cannot run 2 days"),
        (["adequacy", ".", "--without-fleet"], "no fleet"),
        (["study", ".", "--set", "fleet.resources=A", "--jobs", "0"], "1 or more"),
        (["sensitivity", ROOT / "cases/minnesota-2014", "--vary", "name=x", "--days", "1"], "nothing is simulated"),
        (["audit", "."], "not a gridworth result"),
        (["init", "."], "left alone"),
        (["init", "new", "--example", "ohau"], "write 'oahu'"),
    ],
)
def test_bad_input_exits_2_with_a_fix(case, words, said):
    done = command_here(*words, "--json", cwd=case([80]))
    assert done.returncode == 2
    assert said in done.stderr
    assert json.loads(done.stdout)["errors"][0]["fix"]


def test_the_real_command_exits_2_with_no_traceback(tmp_path):
    done = command("check", tmp_path / "nowhere")
    assert (done.returncode, done.stdout) == (2, "")
    assert "no such folder" in done.stderr
    assert "Traceback" not in done.stderr


def test_names_print_as_written_in_any_code_page(case):
    folder = case([5], [unit("[red]ā[/b]", 10), unit("\x1b[2J", 10, 20)], settings={"name": "Oʻahu :sun:"})
    done = command("dispatch", folder, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert all(text in done.stdout for text in ("[red]ā[/b]", "Oʻahu :sun:", r"\x1b[2J"))


@pytest.mark.programs
def test_a_dispatch_spares_the_import_of_scipys_statistics_and_leaves_them_usable(case):
    code = (
        "import sys, gridworth; gridworth.dispatch(sys.argv[1]); print('scipy.stats' in sys.modules);"
        "import scipy.stats; print(scipy.stats.norm.cdf(0))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, case([80])], text=True).split() == ["False", "0.5"]


@pytest.mark.programs
def test_a_dispatch_spares_numpys_fortran_compiler_and_leaves_it_and_a_users_garbage_collector_usable(case):
    code = (
        "import gc, sys, gridworth; frozen = gc.get_freeze_count(); gridworth.dispatch(sys.argv[1]);"
        "print('numpy.f2py' in sys.modules, gc.isenabled(), gc.get_freeze_count() - frozen);"
        "import numpy; print(callable(numpy.f2py.get_include))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code, case([80])], text=True)
    assert printed.split() == ["False", "True", "0", "True"]


@pytest.mark.skipif(os.name != "posix", reason="Ctrl-C is sent here as a POSIX signal")
@pytest.mark.programs
def test_ctrl_c_stops_the_workers_and_writes_nothing(tmp_path):
    words = [*COMMAND, "study", ROOT / "cases/oahu", "--days", "120", "--out", tmp_path / "out"]
    with subprocess.Popen(
        words,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it as ignored
    ) as process:
        assert "hours" in process.stderr.readline()
        os.killpg(process.pid, signal.SIGINT)
        said = process.stderr.read()  # ends only when the workers, who share the pipe, have gone too
    assert process.returncode == 1
    assert said.splitlines()[-1].startswith("Stopped. No result was written.")
    assert "Traceback" not in said
    assert "2,880 of" not in said
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(os.name != "posix", reason="Ctrl-C is sent here as a POSIX signal")
@pytest.mark.programs
def test_ctrl_c_stops_a_long_solve_in_the_commands_own_process(case, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS, "dispatch", case([80]), "--out", tmp_path / "out"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stdout.readline() == "solving\n"
            time.sleep(0.2)
            process.send_signal(signal.SIGINT)
            said = process.communicate(timeout=20)[1]
        finally:
            process.kill()
    assert process.returncode == 1
    assert said.splitlines()[-1].startswith("Stopped. No result was written.")
    assert not (tmp_path / "out").exists()
