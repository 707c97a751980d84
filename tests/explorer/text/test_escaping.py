from explorer import text


def test_markup_in_names_is_escaped():
    assert text.markdown("**x**") == r"\*\*x\*\*"
    assert text.plotly("<b>%{x}</b>") == "&lt;b&gt;&#37;{x}&lt;/b&gt;"
