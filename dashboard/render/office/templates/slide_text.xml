{# A text box on a slide. Its words may be typed, so they keep their decimal signs. #}
{% import "paint.xml" as draw with context %}
{% set left, top, width, height = box.emu %}
<p:sp xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">
  <p:nvSpPr><p:cNvPr id="{{ id }}" name="{{ name }}"/><p:cNvSpPr txBox="1"/><p:nvPr/></p:nvSpPr>
  <p:spPr><a:xfrm><a:off x="{{ left }}" y="{{ top }}"/><a:ext cx="{{ width }}" cy="{{ height }}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom><a:noFill/></p:spPr>
  <p:txBody>
    <a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0"><a:noAutofit/></a:bodyPr><a:lstStyle/>
    {% for paragraph in paragraphs %}
    <a:p>
      <a:pPr marL="{{ (indent if paragraph.bullet or paragraph.indented else 0) | emu }}" indent="{{ (-indent if paragraph.bullet else 0) | emu }}" algn="l"><a:spcBef><a:spcPts val="{{ (100 * paragraph.space) | int }}"/></a:spcBef>{% if paragraph.bullet %}<a:buFont typeface="Arial"/><a:buChar char="•"/>{% endif %}</a:pPr>
      {% for run in paragraph.runs %}
      <a:r>{{ draw.font("rPr", paragraph.size, run.colour, run.bold) }}<a:t>{{ run.text }}</a:t></a:r>
      {% endfor %}
    </a:p>
    {% endfor %}
  </p:txBody>
</p:sp>
