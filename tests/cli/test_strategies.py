import json

import pytest

from certify import DiscreteSkiRental, OneMaxSearch


def words(output):
    return " ".join(output.out.split())


def test_solve_speaks_in_the_users_units(certify):
    said = words(certify("solve csr --delta 1/2 --B 300"))
    assert "worst 50% of your draws is at most 1.89617 times" in said and "never above 568.850" in said
    assert "deterministic 2 (buy at time 300) risk-neutral 2.16395" in said
    said = words(certify("solve oms --delta 1 --low 20 --high 80"))
    assert "first price that reaches 40" in said and "between 20 and 80" in said
    assert "deterministic 2 (sell at 40) risk-neutral 4" in said
    assert "rent before day 10" in words(certify("solve dsr --delta 0.9 --B 10"))


def test_a_guarantee_is_rounded_against_the_user(certify):
    assert "at most 1.44445 times" in words(certify("solve dsr --delta 1/4 --B 2"))
    assert "at least 66.6666% of the top price" in words(certify("solve oms --delta 1/2 --theta 9/4"))


def test_the_baselines_in_json(certify):
    found = json.loads(certify("solve csr --delta 1 --json").out)["baselines"]
    assert found == {"deterministic": {"lo": "2", "hi": "2", "exact": "2"}, "risk_neutral": None}


@pytest.mark.parametrize(
    ("options", "problem"), [("dsr --B 10", DiscreteSkiRental(10)), ("oms --low 2 --high 9", OneMaxSearch(2, 9))]
)
@pytest.mark.parametrize("count", [0, 3, 70_000])
def test_sample_prints_what_python_draws(certify, options, problem, count):
    drawn = problem.solve("1/4").strategy.sample(count, rng=7).tolist()
    line = f"sample {options} --delta 1/4 -n {count} --seed 7"
    assert certify(line).out == "".join(f"{decision}\n" for decision in drawn)
    assert json.loads(certify(f"{line} --json").out) == {"decisions": drawn}


@pytest.mark.parametrize(("options", "cause"), [("-n -1", "-n"), ("-n 1e10", "1000000000"), ("--seed -1", "--seed")])
def test_sample_names_a_bad_option(certify, options, cause):
    assert cause in certify(f"sample csr --delta 0 {options}", code=2).err


@pytest.mark.parametrize(("delta", "share"), [("1/4", "75%"), ("1/3", "2/3"), (f"1/{3**200}", "100.000% or so")])
def test_solve_and_evaluate_name_the_tail_alike(certify, tmp_path, delta, share):
    (tmp_path / "plan.csv").write_text("day,probability\n3,1\n")
    for command in ("solve dsr", "evaluate dsr plan.csv"):
        assert f"the worst {share} of" in words(certify(f"{command} --B 3 --delta {delta}"))
