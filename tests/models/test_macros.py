"""The macro processor. Expected texts are those that Dynare 5.3 writes with `onlymacro savemacro`."""

import pytest

from prism.errors import ModelFileError
from prism.models.language.macros import expand
from prism.models.loading import load_model, model_from_text

_GIVEN = '@#define A = [1,2,3]\n@#define s = "abc" // text\n@#define f(x, y) = x^2 + y\n@#define flag\n'
_SWITCHED = """\
@#ifndef rho
@#define rho = 0.5
@#endif
var y; varexo e;
@#include "blocks/law.inc"
shocks; var e = 1; end;
"""


def expanded(text, **defines):
    return expand(text, "m.mod", [], defines).text


@pytest.fixture
def switched(tmp_path):
    (tmp_path / "blocks").mkdir()
    (tmp_path / "blocks" / "law.inc").write_text('model;\n@#include "equation.inc"\nend;\n')
    (tmp_path / "blocks" / "equation.inc").write_bytes(b"// caf\xe9\r\ny = @{rho}*y(-1) + e;\r\n")
    (tmp_path / "m.mod").write_text(_SWITCHED)
    return tmp_path / "m.mod"


@pytest.mark.parametrize(
    ("expressions", "dynares"),
    [
        ("@{flag} @{f(2,3)} @{A[2]} @{A[1:2]} @{s[2]} @{s[1:2]} @{A[2:2]}", "1 7 2 [1, 2] b ab 2"),
        ("@{1/3} @{1e-7} @{1e20} @{-2^2} @{round(-2.5)}", "0.333333333333333 1e-07 1e+20 -4 -3"),
        ('@{true == 1} @{!0} @{1 && 2} @{2 in A} @{"a"<"b"}', "false true true true true"),
        ("@{A | [3,5]} @{[3,2,1] & [1,3]} @{A-[2]} @{A+A}", "[1, 2, 3, 5] [1, 3] [1, 3] [1, 2, 3, 1, 2, 3]"),
        ('@{A*["a","b"]}', "[(1, a), (1, b), (2, a), (2, b), (3, a), (3, b)]"),
        ('@{(string) 2 + "x"} @{(real) "2.5"} @{(bool) 2} @{(array) (1,2)}', "2x 2.5 true [1, 2]"),
        ("@{[x^2 for x in A when x>1]} @{[x in A when mod(x,2)==1]}", "[4, 9] [1, 3]"),
        ("@{[a+b for (a,b) in A*A when a<b]}", "[3, 4, 5]"),
        (
            "@{0:0.1:0.3} @{5:-2:0} @{3:1} @{[1:3]} @{1:2+1}",
            "[0, 0.1, 0.2] [5, 3, 1] [] [[1, 2, 3]] [1, 2, 3]",
        ),
        (
            "@{length(s)} @{sum(A)} @{defined(q)} @{isempty([])} @{normcdf(1)}",
            "3 6 false true 0.841344746068543",
        ),
    ],
)
def test_expressions_are_dynares(expressions, dynares):
    assert expanded(_GIVEN + expressions) == dynares


def test_loops_and_branches_nest():
    text = "@#for (a,b) in A*A \\\\\n when a==b\n @# if a == 1\none\n@#elseif a == 2\ntwo\n@#else\n@{b}\n"
    assert expanded(f"{_GIVEN}{text}@#endif\n@#endfor\n@{{a}}").split() == ["one", "two", "3", "3"]


def test_given_values_are_numbers_words_or_expressions():
    assert expanded("@{a + 1} @{b} @{c[2]} @{!d}", a=2, b="open", c="[4, 5]", d=True) == "3 open 5 false"


def test_the_text_of_a_variant_needs_no_other_file(switched):
    model = load_model(switched, {"rho": 0.25})
    again = model_from_text(model.text)
    assert "@" not in model.text
    assert again.sha256 == model.sha256 != load_model(switched).sha256
    assert again.impulse_responses(2)["value"].tolist() == pytest.approx([1, 0.25])


def test_errors_point_at_the_line_that_was_written(switched):
    with pytest.raises(ModelFileError, match=r"^equation\.inc, line 2: 'wrong' is not declared"):
        load_model(switched, {"rho": "wrong"})
    switched.write_text(_SWITCHED.replace("var e = 1", "var u = 1"))
    with pytest.raises(ModelFileError, match=r"^m\.mod, line 6: 'u' is not a shock"):
        load_model(switched)


def test_a_given_value_never_goes_unused(switched):
    with pytest.raises(ModelFileError, match=r"no macro variable 'roh'\. Did you mean 'rho'"):
        load_model(switched, {"roh": 1})
    with pytest.raises(ModelFileError, match="line 1: this line would overwrite the value given for 'a'"):
        expanded("@#define a = 1\n@{a}", a=2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n@{x}", "line 2: the macro variable 'x' has no value"),
        ("@{1", "this @{ never ends"),
        ("@{1 +}", "is not a macro expression"),
        ('@{1 + "a"}', "does not apply to real and string"),
        ("@{1/0}", "cannot be computed"),
        ("@{sqrt(1, 2)}", "cannot be computed"),
        ("@{[1][2]}", "there is no element 2"),
        ("@{(1)[1]}", "has no elements"),
        ("@{1:0:2}", "a step that is not zero"),
        ("@{lenght([1])}", "Did you mean 'length'"),
        ('@{__import__("os")}', "is not a macro function"),
        ("@#define f(x) = x\n@{f(1, 2)}", "Give it 1"),
        ("@#define 3", "is not a definition"),
        ("@#fro i in 1:2", "is not a directive"),
        ("@#for i\n@#endfor", "is not a loop"),
        ("@#for i in 3\n@#endfor", "over an array"),
        ("@#for (a, b) in 1:2\n@#endfor", "is not 2 values"),
        ("@#if 1", "line 1: this @#if never ends"),
        ("@#endif", "belongs to nothing"),
        ("@#if 1\n@#endfor", "Close the @#if of m.mod, line 1"),
        ("@#if 0\n@#else if 1\n@#endif", "Use @#elseif"),
        ('@#if 0\n@#elseif "a"\n@#endif', "line 2: a condition cannot be the string"),
        ("@#ifdef a == 1\n@#endif", "takes one name"),
        ('@#error "Choose" + " one"', "@#error: Choose one"),
        ('@#include "absent.inc"', "'absent.inc' is not in"),
    ],
)
def test_a_mistake_gets_its_line_and_cause(text, message):
    with pytest.raises(ModelFileError, match=r"^m\.mod, line") as error:
        expanded(text)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@{1:1e12}", "more than 100,000 elements"),
        ("@{(1:1000)^9}", "more than 100,000 elements"),
        ('@#define a = "x"\n@#for i in 1:99\n@#define a = a + a\n@#endfor', "more than 100,000 elements"),
        ("@#define a = 1\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor", "more than 100,000 elements"),
        ("@#define a = 1\n@#for i in 1:9999\n@#define a = [a]\n@#endfor\n@{a}", "nests more than 20 deep"),
        ("@#for i in 1:9999\n" * 3 + "@#endfor\n" * 3, "more than 1,000,000 steps"),
        ("@#for i in 1:9999\n" + "x" * 9999 + "\n@#endfor", "expands to over 5 MB"),
        ("@#define f(x) = f(x)\n@{f(1)}", "nests more than 100 deep"),
        ("@{" + "-" * 5000 + "1}", "nests more than 100 deep"),
        ("@#if 1\n" * 5000, "nest more than 50 deep"),
        ('@#include "m.mod"', "a file that includes itself"),
    ],
    ids=lambda value: value[:30],
)
def test_what_would_never_end_is_refused(tmp_path, text, message):
    (tmp_path / "m.mod").write_text(text)
    with pytest.raises(ModelFileError, match=message):
        load_model(tmp_path / "m.mod")
