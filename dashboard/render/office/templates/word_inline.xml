{# A run that holds a native chart, or else room for a group of shapes. #}
{% set left, top, width, height = part.box.emu %}
<w:r xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main">
{% if not link %}
<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" xmlns:wpg="http://schemas.microsoft.com/office/word/2010/wordprocessingGroup"><mc:Choice Requires="wpg">
{% endif %}
<w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">
  <wp:extent cx="{{ width }}" cy="{{ height }}"/><wp:effectExtent l="0" t="0" r="0" b="0"/>
  <wp:docPr id="{{ id }}" name="Figure {{ id }}" descr="{{ name }}"/><wp:cNvGraphicFramePr/>
  <a:graphic>
    {% if link %}
    <a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart"><c:chart xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" r:id="{{ link }}"/></a:graphicData>
    {% else %}
    <a:graphicData uri="http://schemas.microsoft.com/office/word/2010/wordprocessingGroup"/>
    {% endif %}
  </a:graphic>
</wp:inline></w:drawing>
{% if not link %}
</mc:Choice></mc:AlternateContent>
{% endif %}
</w:r>
