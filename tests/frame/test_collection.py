import pytest


@pytest.mark.parametrize("workbook", [b"PK\x03\x04 saved at noon"])
def test_no_test_is_named_after_bytes(workbook, request):
    assert request.node.callspec.id == "workbook"
