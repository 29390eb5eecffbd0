"""The quick way to split plain text gives what the CSV parser gives."""

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data.readers import text
from engine.data.readers.grid import Grid
from engine.data.readers.packing import File


@settings(max_examples=300)
@given(st.text("a1é.,;\t \n\r\x0b\x0c\x85\u2028", max_size=40), st.sampled_from(text.DELIMITERS))
def test_it_finds_the_same_cells_on_the_same_lines(content, delimiter):
    file = File("a.csv", content.encode())
    quick = text._split_at_once(file, delimiter)
    parsed = Grid.of(file.name, text._rows(file, delimiter, None))
    assert [quick.row(n) for n in range(len(quick))] == [parsed.row(n) for n in range(len(parsed))]
    assert quick.lines.tolist() == parsed.lines.tolist()
    assert quick.lengths.tolist() == parsed.lengths.tolist()
