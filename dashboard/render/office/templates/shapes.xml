{# A group of shapes. The three programs wrap the same geometry in elements of their own. #}
{% import "paint.xml" as draw with context %}
{% set word = host == "wps" %}
{% macro outline(shape) %}
{% set left, top, width, height = shape.box.emu %}
<{{ host }}:spPr>
  <a:xfrm><a:off x="{{ left }}" y="{{ top }}"/><a:ext cx="{{ width }}" cy="{{ height }}"/></a:xfrm>
  {% if shape.rings %}
  <a:custGeom><a:avLst/><a:gdLst/><a:ahLst/><a:cxnLst/><a:rect l="0" t="0" r="r" b="b"/><a:pathLst><a:path w="{{ width // 127 + 1 }}" h="{{ height // 127 + 1 }}">
    {% for (x, y), rest in hundredths(shape) %}
    <a:moveTo><a:pt x="{{ x }}" y="{{ y }}"/></a:moveTo>{% for x, y in rest %}<a:lnTo><a:pt x="{{ x }}" y="{{ y }}"/></a:lnTo>{% endfor %}<a:close/>
    {% endfor %}
  </a:path></a:pathLst></a:custGeom>
  {% else %}
  <a:prstGeom prst="rect"><a:avLst/></a:prstGeom>
  {% endif %}
  {{ draw.fill(shape.fill) }}{{ draw.line(shape.stroke) }}
</{{ host }}:spPr>
{% endmacro %}
{% macro body(prefix, shape) %}
<{{ prefix }}:bodyPr vert="{{ 'vert270' if shape.turned else 'horz' }}" wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"><a:noAutofit/></{{ prefix }}:bodyPr>
{% endmacro %}
{% set left, top, width, height = drawing.box.emu %}
{% set group = "wpg" if word else host %}
<{{ group }}:{{ "wgp" if word else "grpSp" }} xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"
  {% if word %}
  xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:wpg="http://schemas.microsoft.com/office/word/2010/wordprocessingGroup" xmlns:wps="http://schemas.microsoft.com/office/word/2010/wordprocessingShape">
  <wpg:cNvGrpSpPr/>
  {% else %}
  xmlns:{{ host }}="http://schemas.openxmlformats.org/{{ 'presentationml/2006/main' if host == 'p' else 'drawingml/2006/spreadsheetDrawing' }}">
  <{{ host }}:nvGrpSpPr><{{ host }}:cNvPr id="{{ new_id() }}" name="Figure" descr="{{ name }}"/><{{ host }}:cNvGrpSpPr/>{% if host == "p" %}<p:nvPr/>{% endif %}</{{ host }}:nvGrpSpPr>
  {% endif %}
  <{{ group }}:grpSpPr><a:xfrm><a:off x="{{ left }}" y="{{ top }}"/><a:ext cx="{{ width }}" cy="{{ height }}"/><a:chOff x="0" y="0"/><a:chExt cx="{{ width }}" cy="{{ height }}"/></a:xfrm></{{ group }}:grpSpPr>
  {% for shape in drawing.shapes %}
  {% set properties %}<{{ host }}:cNvPr id="{{ new_id() }}" name="{{ style.words(shape.name) or ('Label' if shape.text else 'Shape') }}"/><{{ host }}:cNvSpPr/>{% endset %}
  {% if word %}
  <wps:wsp>
    {{ properties }}{{ outline(shape) }}
    {% if shape.text %}
    <wps:txbx><w:txbxContent><w:p>
      <w:pPr><w:spacing w:before="0" w:after="0" w:line="240" w:lineRule="auto"/><w:jc w:val="{{ {'l': 'left', 'ctr': 'center', 'r': 'right'}[shape.align] }}"/></w:pPr>
      <w:r><w:rPr>{% if shape.bold %}<w:b/>{% endif %}<w:color w:val="{{ paint(shape.colour).hex }}"/><w:sz w:val="{{ (2 * shape.size) | int }}"/></w:rPr><w:t>{{ style.words(shape.text) }}</w:t></w:r>
    </w:p></w:txbxContent></wps:txbx>
    {% endif %}
    {{ body("wps", shape) }}
  </wps:wsp>
  {% else %}
  <{{ host }}:sp>
    <{{ host }}:nvSpPr>{{ properties }}{% if host == "p" %}<p:nvPr/>{% endif %}</{{ host }}:nvSpPr>
    {{ outline(shape) }}
    {% if shape.text %}
    <{{ host }}:txBody>{{ body("a", shape) }}<a:lstStyle/>{{ draw.paragraph(shape.text, shape.size, shape.colour, shape.bold, shape.align) }}</{{ host }}:txBody>
    {% endif %}
  </{{ host }}:sp>
  {% endif %}
  {% endfor %}
</{{ group }}:{{ "wgp" if word else "grpSp" }}>
