{# A native chart or a table on a slide. #}
{% import "paint.xml" as draw with context %}
{% set left, top, width, height = part.box.emu %}
<p:graphicFrame xmlns:p="http://schemas.openxmlformats.org/presentationml/2006/main" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">
  <p:nvGraphicFramePr><p:cNvPr id="{{ id }}" name="Figure" descr="{{ name }}"/><p:cNvGraphicFramePr/><p:nvPr/></p:nvGraphicFramePr>
  <p:xfrm><a:off x="{{ left }}" y="{{ top }}"/><a:ext cx="{{ width }}" cy="{{ height }}"/></p:xfrm>
  <a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/{{ 'chart' if link else 'table' }}">
    {% if link %}
    <c:chart xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" r:id="{{ link }}"/>
    {% else %}
    <a:tbl>
      <a:tblPr firstRow="1"/>
      <a:tblGrid>{% for each in part.widths %}<a:gridCol w="{{ each | emu }}"/>{% endfor %}</a:tblGrid>
      {% for row in part.rows %}
      {% set rule = (colours.ZERO, 1, False) if loop.first else (colours.GRID, 0.5, False) %}
      {% set above = None if loop.first else (colours.ZERO, 1, False) if loop.index == 2 else rule %}
      <a:tr h="{{ part.heights[loop.index0] | emu }}">
        {% for cell in row %}
        <a:tc>
          <a:txBody><a:bodyPr/><a:lstStyle/>{{ draw.paragraph(cell.text, part.size, cell.colour, cell.bold, cell.align) }}</a:txBody>
          {% set margin = 0 if cell.align == "ctr" else 38100 %}
          <a:tcPr marL="{{ 127000 if cell.align == 'l' and not loop.first else margin }}" marR="{{ margin }}" marT="0" marB="0" anchor="ctr">{{ draw.line(None, "lnL") }}{{ draw.line(None, "lnR") }}{{ draw.line(above, "lnT") }}{{ draw.line(rule, "lnB") }}{{ draw.fill(cell.fill and (cell.fill,)) }}</a:tcPr>
        </a:tc>
        {% endfor %}
      </a:tr>
      {% endfor %}
    </a:tbl>
    {% endif %}
  </a:graphicData></a:graphic>
</p:graphicFrame>
