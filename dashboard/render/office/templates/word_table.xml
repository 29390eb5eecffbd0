{# A table. Word counts in twentieths of a point, and type in halves. #}
<w:tbl xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
  <w:tblPr>
    <w:tblW w:w="{{ (20 * part.box.width) | int }}" w:type="dxa"/>
    <w:tblBorders>
      {% for side in ("bottom", "insideH") %}<w:{{ side }} w:val="single" w:sz="4" w:space="0" w:color="{{ paint(colours.GRID).hex }}"/>{% endfor %}
    </w:tblBorders>
    <w:tblLayout w:type="fixed"/>
    <w:tblCellMar><w:left w:w="30" w:type="dxa"/><w:right w:w="30" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblGrid>{% for each in part.widths %}<w:gridCol w:w="{{ (20 * each) | int }}"/>{% endfor %}</w:tblGrid>
  {% for row in part.rows %}
  {% set heading = loop.first %}
  <w:tr>
    <w:trPr><w:cantSplit/>{% if heading %}<w:tblHeader/>{% endif %}</w:trPr>
    {% for cell in row %}
    <w:tc>
      <w:tcPr>
        <w:tcW w:w="{{ (20 * part.widths[loop.index0]) | int }}" w:type="dxa"/>
        {% if heading %}<w:tcBorders><w:bottom w:val="single" w:sz="6" w:space="0" w:color="{{ paint(colours.ZERO).hex }}"/></w:tcBorders>{% endif %}
        {% if cell.fill %}<w:shd w:val="clear" w:color="auto" w:fill="{{ paint(cell.fill).hex }}"/>{% endif %}
        <w:vAlign w:val="{{ 'bottom' if heading else 'center' }}"/>
      </w:tcPr>
      <w:p>
        <w:pPr>{% if part.rows | length < 30 %}<w:keepNext/>{% endif %}<w:spacing w:before="25" w:after="25" w:line="240" w:lineRule="auto"/>{% if cell.align == "l" and not loop.first %}<w:ind w:left="120"/>{% endif %}<w:jc w:val="{{ {'l': 'left', 'ctr': 'center', 'r': 'right'}[cell.align] }}"/><w:rPr><w:sz w:val="{{ (2 * part.size) | int }}"/></w:rPr></w:pPr>
        <w:r><w:rPr>{% if cell.bold %}<w:b/>{% endif %}<w:color w:val="{{ paint(cell.colour).hex }}"/><w:sz w:val="{{ (2 * part.size) | int }}"/></w:rPr><w:t>{{ style.words(cell.text) }}</w:t></w:r>
      </w:p>
    </w:tc>
    {% endfor %}
  </w:tr>
  {% endfor %}
</w:tbl>
