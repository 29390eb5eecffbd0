from engine.findings import Finding, Findings, in_clear_order, leaders


def stance(geo, value, **more):
    return Finding("stance", geo, "2026-Q1", value, "points", **more)


def test_findings_come_back_from_their_table():
    marked = stance("EE", 1.0, band=(0.0, 2.0)).with_caveat("old_prices:2023-Q4", "provisional")
    findings = Findings([stance("PT", 0.1, against="the neutral rate"), marked])
    assert Findings.read(findings.table()) == findings
    assert findings.get("stance", "EE") == marked
    assert findings.get("stance", "DE") is None


def test_a_caveat_never_improves_a_standing():
    doubted = stance("EE", 1.0).with_caveat("not_converged", "unreliable")
    assert doubted.with_caveat("old_prices", "provisional").standing == "unreliable"


def test_nobody_leads_on_a_difference_that_a_seed_could_reverse():
    close = [stance(geo, value, noise=0.1) for geo, value in (("FI", 2), ("DE", 1.9), ("EL", 0))]
    assert leaders(close) == []
    assert [each.geo for each in leaders(close, 2)] == ["FI", "DE"]
    assert not in_clear_order(leaders(close, 2))
    assert [each.geo for each in leaders(close, lowest=True)] == ["EL"]


def test_what_is_unreliable_never_leads():
    findings = [stance("EE", 9.0, standing="unreliable"), stance("DE", 1.0), stance("FR", 0.0)]
    assert [each.geo for each in leaders(findings)] == ["DE"]
