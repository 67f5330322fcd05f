"""The Python script that --transcript --python writes."""

import runpy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from port import PortWarning
from r_reference.archive.transcript import translate
from r_reference.archive.transcript.examine import examine


def test_a_plain_r_file_is_translated_and_the_rest_marked(check, folder, capsys):
    code = (
        "set.seed(1)\nn <- c(\n 400, 800) # both\nfor (i in 1:2) {\n if (i) plot(i)\n else 2\n}\n"
    )
    code += "n[1] <- 639; y <- n; n[2] <- 1\nround(rrs(n=y)$power, 3)\nrrs.main(MONTE=T)$power\ni\n"
    assert "2 lines marked" in check(code, "--python", "a.py")[1]
    runpy.run_path("a.py")
    out, err = capsys.readouterr()
    assert out == "0.8 0.88\n0.877\n"
    assert "Lines 4, 11 of the R file could not be translated" in err
    assert f"# R:  else 2\n# R: }}\n{translate.MARK}, line 4" in (folder / "a.py").read_text()


def test_a_whole_translation_runs_with_no_notice_of_gaps(check, capsys):
    check("x <- c(200, 800)\nx[2]^-1\nrrs.main(delta=-0)$CV.delta\n", "--python", "a.py")
    with pytest.warns(PortWarning, match="divide by delta"):
        runpy.run_path("a.py")
    assert capsys.readouterr() == ("0.00125\n-Inf\n", "")


expressions = st.recursive(
    st.sampled_from(
        ["0", "1", "2", "3", "0.5", "1e300", "T", "F", "NA", "Inf", "x", "res", "'n'", "NULL"]
    ),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            r"""{}+{} {}-{} {}*{} {}/{} {}^{} -{} ({}) {}:{} ({})[{}] ({})[[{}]] ({}>{}) c({},{})
    rep({},{}) rep({},each={}) rep({},len={}) seq({},{}) seq({},9,{})
    seq({},length={}) log({}) log({},{}) exp({}) sqrt({}) round({},{}) sum({})
    mean({}) max({},{}) abs({}) floor({}) length({}) ({})$pow""".split()
        ),
        inner,
        inner,
    ),
    max_leaves=5,
)


@given(st.lists(expressions, min_size=5, max_size=5))
def test_the_translation_of_any_expression_gives_what_was_followed(lines):

    text = "\n".join(["x <- c(2, 1, 3); res <- rrs.main()", *lines])
    _, repeated = examine(text, "expressions.R", [], "")
    with np.errstate(all="ignore"):
        namespace = {}
        exec(translate.as_python(repeated, "a"), namespace)
        for done in repeated[1:]:
            if (value := done.steps[0].printed) and value.kind in ("double", "logical"):
                ours = np.ravel(eval(value.code, namespace)).astype(float)
                assert ours == pytest.approx(value.numbers[0], nan_ok=True), done.entry.code
