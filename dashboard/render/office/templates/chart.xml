<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% import "paint.xml" as draw with context %}
{% set ink, muted, zero, grid, paper = colours.INK, colours.MUTED, colours.ZERO, colours.GRID, "#ffffff" %}
{% set scattered = "scatter" in groups %}
{% macro type(colour, bold=False, body="") %}
<c:txPr>{{ body or ("<a:bodyPr/>" | safe) }}<a:lstStyle/><a:p><a:pPr>{{ draw.font("defRPr", graph.size, colour, bold) }}</a:pPr><a:endParaRPr lang="en-GB"/></a:p></c:txPr>
{% endmacro %}
{% macro unwrapped() %}<a:bodyPr wrap="none" lIns="25400" tIns="0" rIns="25400" bIns="0" anchor="ctr"><a:spAutoFit/></a:bodyPr>{% endmacro %}
{% macro placed(box, inner=False) %}
<c:layout><c:manualLayout>
  {% if inner %}<c:layoutTarget val="inner"/>{% endif %}
  <c:xMode val="edge"/><c:yMode val="edge"/>
  <c:x val="{{ box.left / graph.box.width }}"/><c:y val="{{ box.top / graph.box.height }}"/>
  <c:w val="{{ box.width / graph.box.width }}"/><c:h val="{{ box.height / graph.box.height }}"/>
</c:manualLayout></c:layout>
{% endmacro %}
{% macro data(column) %}
{% set it = cached(column) %}
{% set kind = "str" if it.is_text else "num" %}
<c:{{ kind }}Ref><c:f>{{ it.cells }}</c:f><c:{{ kind }}Cache>
{%- if not it.is_text %}<c:formatCode>{{ it.format }}</c:formatCode>{% endif -%}
<c:ptCount val="{{ it.count }}"/>{% for row, value in it.points %}<c:pt idx="{{ row }}"><c:v>{{ value }}</c:v></c:pt>{% endfor -%}
</c:{{ kind }}Cache></c:{{ kind }}Ref>
{% endmacro %}
{% macro marker(it) %}
{% if it %}
<c:marker><c:symbol val="{{ it.symbol }}"/><c:size val="{{ it.size }}"/><c:spPr>{{ draw.solid(it.colour, use="pale" if it.hollow else "") }}{{ draw.line((it.colour, 1, False)) }}</c:spPr></c:marker>
{% else %}
<c:marker><c:symbol val="none"/></c:marker>
{% endif %}
{% endmacro %}
{% macro shown(value=False, name=False) %}
<c:showLegendKey val="0"/><c:showVal val="{{ value | int }}"/><c:showCatName val="0"/><c:showSerName val="{{ name | int }}"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>
{% endmacro %}
{% macro label(it) %}
{% if it.text %}
<c:tx><c:rich>{{ unwrapped() }}<a:lstStyle/>{{ draw.paragraph(it.text, graph.size, it.colour, it.bold) }}</c:rich></c:tx>
{% endif %}
<c:numFmt formatCode="{{ number_format(it.format or graph.format) }}" sourceLinked="0"/>
<c:spPr><a:noFill/>{{ draw.line(None) }}</c:spPr>
{{ type(it.colour, it.bold, unwrapped()) }}
<c:dLblPos val="{{ it.position }}"/>
{{ shown(True, it.named) }}
<c:separator>{{ it.separator }}</c:separator>
{% endmacro %}
{% macro series(trace) %}
<c:ser>
  <c:idx val="{{ number(trace) }}"/><c:order val="{{ number(trace) }}"/>
  {% if link %}
  <c:tx><c:strRef><c:f>{{ ranges[trace.name].cells(1, above=1) }}</c:f><c:strCache><c:ptCount val="1"/><c:pt idx="0"><c:v>{{ trace.name.heading }}</c:v></c:pt></c:strCache></c:strRef></c:tx>
  {% else %}
  <c:tx><c:v>{{ trace.name.heading }}</c:v></c:tx>
  {% endif %}
  {% set dotted = trace.kind in ("line", "scatter") %}
  <c:spPr>{% if not dotted %}{{ draw.fill(trace.fill) }}{% endif %}{{ draw.line(trace.stroke) }}</c:spPr>
  {% if trace.kind == "bar" %}<c:invertIfNegative val="0"/>{% elif dotted %}{{ marker(trace.marker) }}{% endif %}
  {% for row, look in trace.points | dictsort %}
  <c:dPt><c:idx val="{{ row }}"/>
    {% if dotted %}
    {{ marker(look) }}<c:bubble3D val="0"/>
    {% else %}
    <c:invertIfNegative val="0"/><c:bubble3D val="0"/><c:spPr>{{ draw.fill(look) }}</c:spPr>
    {% endif %}
  </c:dPt>
  {% endfor %}
  {% if trace.label or trace.labels %}
  <c:dLbls>
    {% for row, it in trace.labels | dictsort %}
    <c:dLbl><c:idx val="{{ row }}"/>
      {% if it.shift %}<c:layout><c:manualLayout><c:x val="{{ it.shift[0] }}"/><c:y val="{{ it.shift[1] }}"/></c:manualLayout></c:layout>{% endif %}
      {{ label(it) }}
    </c:dLbl>
    {% endfor %}
    {% if trace.label %}
    {{ label(trace.label) }}
    {% else %}
    <c:spPr><a:noFill/>{{ draw.line(None) }}</c:spPr>{{ type(ink, body=unwrapped()) }}{{ shown() }}
    <c:extLst><c:ext uri="{CE6537A1-D6FC-4f65-9D91-7224C49458BB}" xmlns:c15="http://schemas.microsoft.com/office/drawing/2012/chart"><c15:showLeaderLines val="0"/></c:ext></c:extLst>
    {% endif %}
  </c:dLbls>
  {% endif %}
  {% if trace.interval %}
  <c:errBars>
    <c:errDir val="y"/><c:errBarType val="both"/><c:errValType val="cust"/><c:noEndCap val="1"/>
    <c:plus>{{ data(trace.interval.above) }}</c:plus><c:minus>{{ data(trace.interval.below) }}</c:minus>
    <c:spPr>{{ draw.line(trace.interval.stroke) }}</c:spPr>
  </c:errBars>
  {% endif %}
  {% if scattered %}
  <c:xVal>{{ data(trace.x) }}</c:xVal><c:yVal>{{ data(trace.y) }}</c:yVal>
  {% else %}
  <c:cat>{{ data(trace.x) }}</c:cat><c:val>{{ data(trace.y) }}</c:val>
  {% endif %}
  {% if dotted %}<c:smooth val="0"/>{% endif %}
</c:ser>
{% endmacro %}
{% macro axis(it, id, crossing, side, of_index, crosses="autoZero") %}
<c:{{ it.kind }}Ax>
  <c:axId val="{{ id }}"/>
  <c:scaling>
    {% if it.log_base %}<c:logBase val="{{ it.log_base }}"/>{% endif %}
    <c:orientation val="{{ 'maxMin' if it.reverse else 'minMax' }}"/>
    {% if it.high is not none %}<c:max val="{{ it.high }}"/><c:min val="{{ it.low }}"/>{% endif %}
  </c:scaling>
  <c:delete val="0"/><c:axPos val="{{ side }}"/>
  {% if it.grid %}<c:majorGridlines><c:spPr>{{ draw.line((grid, 0.5, False)) }}</c:spPr></c:majorGridlines>{% endif %}
  {% if it.title %}
  <c:title><c:tx><c:rich><a:bodyPr rot="{{ -5400000 if side == 'l' else 0 }}" vert="horz"/><a:lstStyle/>{{ draw.paragraph(it.title, graph.size, muted) }}</c:rich></c:tx><c:overlay val="0"/></c:title>
  {% endif %}
  <c:numFmt formatCode="{{ number_format(it.format) }}" sourceLinked="0"/>
  <c:majorTickMark val="{{ 'out' if it.kind == 'date' else 'none' }}"/><c:minorTickMark val="none"/>
  <c:tickLblPos val="{{ ('high' if graph.sideways and not of_index else 'low') if it.labelled else 'none' }}"/>
  <c:spPr>{{ draw.line((zero, 0.75, False) if of_index else None) }}</c:spPr>
  {% set body %}<a:bodyPr rot="{{ -5400000 if it.turned else 0 }}" vert="horz"/>{% endset %}
  {{ type(ink if it.kind == "cat" else muted, body=body) }}
  <c:crossAx val="{{ crossing }}"/><c:crosses val="{{ crosses }}"/>
  {% if it.kind == "val" %}
  <c:crossBetween val="{{ 'between' if graph.between else 'midCat' }}"/>
  {% if it.step %}<c:majorUnit val="{{ it.step }}"/>{% endif %}
  {% elif it.kind == "cat" %}
  <c:auto val="0"/><c:lblAlgn val="ctr"/><c:lblOffset val="100"/><c:tickLblSkip val="1"/><c:noMultiLvlLbl val="1"/>
  {% else %}
  <c:auto val="0"/><c:lblOffset val="100"/><c:baseTimeUnit val="{{ 'years' if it.yearly else 'months' }}"/><c:majorUnit val="{{ it.step }}"/><c:majorTimeUnit val="{{ it.time_unit }}"/>
  {% endif %}
</c:{{ it.kind }}Ax>
{% endmacro %}
<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<c:date1904 val="0"/><c:roundedCorners val="0"/>
<c:chart>
  {% if graph.title %}
  <c:title>
    <c:tx><c:rich><a:bodyPr/><a:lstStyle/>{{ draw.paragraph(graph.title, graph.size, ink, True) }}</c:rich></c:tx>
    <c:layout><c:manualLayout><c:xMode val="edge"/><c:yMode val="edge"/><c:x val="0.01"/><c:y val="0.005"/></c:manualLayout></c:layout>
    <c:overlay val="0"/>
  </c:title>
  {% endif %}
  <c:autoTitleDeleted val="{{ (not graph.title) | int }}"/>
  <c:plotArea>
    {{ placed(graph.plot, inner=True) }}
    {% for kind, traces in groups.items() %}
    <c:{{ kind }}Chart>
      {% if kind == "scatter" %}
      <c:scatterStyle val="lineMarker"/>
      {% elif kind == "bar" %}
      <c:barDir val="{{ 'bar' if graph.sideways else 'col' }}"/><c:grouping val="{{ 'stacked' if graph.stacked else 'clustered' }}"/>
      {% else %}
      <c:grouping val="{{ 'stacked' if kind == 'area' else 'standard' }}"/>
      {% endif %}
      <c:varyColors val="0"/>
      {% for trace in traces %}{{ series(trace) }}{% endfor %}
      {% if kind == "bar" %}<c:gapWidth val="{{ graph.gap }}"/><c:overlap val="{{ 100 if graph.stacked else 0 }}"/>{% endif %}
      {% if kind == "line" %}<c:marker val="1"/>{% endif %}
      <c:axId val="1"/><c:axId val="2"/>
    </c:{{ kind }}Chart>
    {% endfor %}
    {% if scattered %}
    {{ axis(graph.x, 1, 2, "b", not graph.sideways, "max" if graph.sideways else "autoZero") }}
    {{ axis(graph.y, 2, 1, "l", graph.sideways) }}
    {% else %}
    {{ axis(graph.x, 1, 2, "l" if graph.sideways else "b", True) }}
    {{ axis(graph.y, 2, 1, "b" if graph.sideways else "l", False) }}
    {% endif %}
    <c:spPr><a:noFill/>{{ draw.line(None) }}</c:spPr>
  </c:plotArea>
  {% if graph.legend %}
  <c:legend>
    <c:legendPos val="t"/>
    {% for trace in order if not trace.listed %}<c:legendEntry><c:idx val="{{ number(trace) }}"/><c:delete val="1"/></c:legendEntry>{% endfor %}
    {{ placed(graph.legend) }}
    <c:overlay val="0"/>
    {{ type(ink) }}
  </c:legend>
  {% endif %}
  <c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/>
</c:chart>
<c:spPr>{% if link %}<a:noFill/>{% else %}{{ draw.solid(paper) }}{% endif %}{{ draw.line(None) }}</c:spPr>
{{ type(ink) }}
{% if link %}<c:externalData r:id="{{ link }}"><c:autoUpdate val="0"/></c:externalData>{% endif %}
</c:chartSpace>
