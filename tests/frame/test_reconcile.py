"""Only what changed is sent to the browser."""

from dash import html

from dashboard.components.reconcile import later, reconcile, reconcile_only


def page(title="a", tab=None):
    return html.Div([html.H1(title, id="title"), tab or html.Div("one", id="tab")], id="page")


def test_nothing_is_sent_twice():
    updates, drawn = reconcile(page(), None)
    assert [id_ for id_, _ in updates] == ["page"]
    assert reconcile(page(), drawn) == ([], drawn)


def test_a_change_touches_only_its_component():
    _, drawn = reconcile(page(), None)
    assert reconcile(page("b"), drawn)[0] == [("title", {"children": "b"})]


def test_a_part_left_for_later_stays_as_it_is():
    _, drawn = reconcile(page(), None)
    assert reconcile(page(tab=later("tab")), drawn) == ([], drawn)


def test_a_property_that_goes_is_cleared():
    _, drawn = reconcile(page(tab=html.Div("one", id="tab", className="old")), None)
    assert reconcile(page(), drawn)[0] == [("tab", {"className": None})]


def test_one_component_can_go_ahead_of_the_rest():
    _, drawn = reconcile(page(), None)
    changed = page("b", html.Div("two", id="tab"))
    updates, drawn = reconcile_only({"tab"}, changed, drawn)
    assert updates == [("tab", {"children": "two"})]
    assert reconcile(changed, drawn)[0] == [("title", {"children": "b"})]
