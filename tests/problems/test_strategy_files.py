from fractions import Fraction as F

import pytest

from certify import ContinuousSkiRental, DiscreteSkiRental, InputError, OneMaxSearch
from certify.problems.reading import text

CSR, DSR, OMS = ContinuousSkiRental(), DiscreteSkiRental(3), OneMaxSearch(1, 2000)
EXPECTED = ((1, F(1, 4)), (3, F(3, 4)))


@pytest.fixture
def read(tmp_path):
    def read(problem, content, **options):
        path = tmp_path / "strategy.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return problem.evaluate(path, 1, **options).strategy

    return read


@pytest.mark.parametrize("problem", [CSR, DSR, OMS])
@pytest.mark.parametrize(
    "content",
    [
        "decision,probability\n1,0.25\n3,0.75\n",
        "1,0.25\n3,0.75",
        "0.75,3\r0.25,1\r",
        "PROBABILITY\tDECISION\r\n75%\t3\r\n25 %\t1\r\n",
        "sep=;\ndecision;probability\n1;0,25\n3;0,75\n",
        "1;0,25\n3,0;0.75\n",
        "1 0,25\n3 0,75\n",
        "1, 0.25\n3, 0.75\n",
        "```csv\n1,0.25\n3,0.75\n```\n",
        "Probability of each decision\n1 0.25\n3 0.75\n",
        "My plan for 2026, version 2\n\ndecision,probability\n\n1,1/4\n,\n3,¾\n\n",
        "Plan,3,2026\ndecision,probability\n1,.25\n3,.75\n",
        "My plan for 3 days\n1,0.25\n3,0.75\n",
        "Strategy,\nfoo,bar\n1,0.25\n3,0.75\n",
        ",decision,probability\n0,1,0.25\n1,3,0.75\n",
        ",foo,probability\n7,1,0.25\n2,3,0.75\n",
        "#,decision,probability\n1,1,0.25\n2,3,0.75\n",
        "0,1,0.25\n1,3,0.75\n",
        "1,3,0.75\n2,1,0.25\n",
        '"decision" "probability"\n"1" 1 0.25\n"2" 3 0.75\n',
        "# decision probability\n1.000000e+00 2.5e-01\n# 2 1\n3.000000e+00   7.5e-01\n",
        "| decision | probability |\n|---|--:|\n| 1 | 0.25 |\n| 3 | 0.75 |\n",
        'decision,probability,note\n"1" ,"0,25","a, b\nc"\n3,"0,75"\n',
        "decision,Probability (%),cumulative probability\n1,25,25\n3,75,100\nTotal,100\n\nSource: a guess\n",
        ",,\n,decision,probability,,\n,$1,'1/4,,\n,3,1/2,,\n,2,0,,\n,3,0.25,,\n",
    ],
)
def test_layouts(read, problem, content):
    assert read(problem, content) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"]
)
def test_encodings(read, encoding):
    assert read(DSR, "Stratégie\r\nProbabilité;Jour\r\n0,25;1\r\n0,75;3\r\n".encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    ("problem", "content", "decision"),
    [
        (OMS, 'price,p\n"1,250",0.5\n1250,0.5', 1250),
        (OMS, "price;p\n1.250;0,5\n1\xa0250;0,5", 1250),
        (OMS, "price;p\n1,250;0,5\n1,25;0,5", F(5, 4)),
        (OMS, "price,p\n1.250,1", F(5, 4)),
        (OMS, "price;p\n1.250,5;1", F(2501, 2)),
        (DSR, "day;p\n1,250;1", 1250),
        (CSR, "time,p\n1 1/2,1", F(3, 2)),
        (DSR, "day,p\nNever,0.5\ninf,0.5", None),
    ],
)
def test_evidence_settles_a_number(read, problem, content, decision):
    assert read(problem, content) == ((decision, 1),)


def test_an_index_from_zero_is_no_day(read):
    assert read(DSR, "0,1,0.25\n1,2,0.75\n") == ((1, F(1, 4)), (2, F(3, 4)))


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize(
    ("problem", "content", "message"),
    [
        (DSR, "day,p\n1,1\n\n3,\n", "row 4: the probability is missing"),
        (DSR, "day,p\n,0.5\n3,1\n", "row 2: the day is missing"),
        (DSR, "1,\n3,1\n", "row 1: the probability is missing"),
        (DSR, "1,O.5\n3,1\n", "row 1: the probability 'O.5' is not a number"),
        (DSR, "one,0.5\n3,1\n", "row 1: the day 'one'"),
        (DSR, "day,p\n1,1\n#N/A,#N/A\n", "row 3: the day '#N/A'"),
        (DSR, "day,p\n1,1/0\n", "row 2: the probability '1/0'"),
        (DSR, "day,p\n1,1.5\n3,−0.5\n", "row 3: the probability -0.5 is negative"),
        (DSR, "day,p\n2.5,1\n", "row 2: the day 2.5 is not a whole number"),
        (CSR, "time,p\n-1,1\n", "row 2: the time -1 is out of range"),
        (OMS, "price,p\n2001,1\n", "row 2: the threshold 2001 is out of range; prices run from 1 to 2000"),
        (OMS, "price,p\nnever,1\n", "row 2: the threshold never is out of range"),
        (CSR, "0.25,0.4\n0.75,0.6\n", "row 1: the probability could be in column 1 or in column 2"),
        (CSR, "0,1,0.25\n1,2,0.75\n", "row 1: the time could be in column 1 or in column 2"),
        (DSR, "5,7,0.25\n9,2,0.75\n", "row 1: there are several columns"),
        (DSR, "day;p\n2;1/2\n1,000;1/2\n", "row 3: '1,000' could be 1 or 1000"),
        (DSR, "day,p\n1,0,25\n2,0,75\n", "row 2: there are 3 cells, but the header has 2"),
        (CSR, "1,0,25\n2,0,75\n", "row 1: commas seem to mark both"),
        (DSR, "day,cdf\n1,0\n3,1\n", "cumulative"),
        (DSR, "index,p\n1,0.5\n2,0.5\n", "not two columns"),
        (DSR, 'day,p,note\n1,1,"oops\n2,1,\n', "row 2: a quotation mark is not closed"),
        (DSR, "day,p\n1,1\nday,p\n2,1\n", "row 3: the day 'day'"),
        (DSR, "1,1,a\nday,p,note\n2,1,b\n", "row 2: the day 'day'"),
        (DSR, "id,day,p\n1,1,1\n\n,,0.5\n", "row 4: the day is missing"),
        (DSR, "0.25\n0.75\n", "no row holds two numbers"),
        (DSR, "day,p\n", "no rows under the header"),
        (DSR, " \n", "empty"),
        (DSR, '{"1": 1}', "JSON"),
        (DSR, b"PK\x03\x04\x14\x00", r"\.xlsx.*save the table as CSV"),
        (DSR, bytes(range(256)), "binary"),
        (DSR, "day,p\n1,1e-999999999\n", "row 2: .*past the limit"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(read, problem, content, message, normalize):
    with pytest.raises(InputError, match=message):
        read(problem, content, normalize=normalize)


def test_a_wrong_sum_is_given_and_can_be_normalized(read):
    with pytest.raises(InputError, match="rows 2 to 3, column 2: the probabilities sum to 0.8, .* --normalize"):
        read(DSR, "day,p\n1,0.2\n3,0.6\n")
    assert read(DSR, "day,p\n1,0.2\n3,0.6\n", normalize=True) == EXPECTED


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="limit of 1000000 rows"):
        read(DSR, "1,1\n" * 1_002_000)
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="limit of .* MiB"):
        read(DSR, "day,probability\n1,1\n")
