{# Fills, lines and type, for charts, shapes and tables alike. #}
{% macro solid(colour, opacity=1, use="") %}
{% set it = paint(colour, opacity, use=use) %}
{% set tag = "schemeClr" if it.slot else "srgbClr" %}
<a:solidFill><a:{{ tag }} val="{{ it.slot or it.hex }}">{% for name, share in it.changes.items() %}<a:{{ name }} val="{{ share }}"/>{% endfor %}</a:{{ tag }}></a:solidFill>
{%- endmacro %}

{% macro fill(it) %}{% if it %}{{ solid(*it) }}{% else %}<a:noFill/>{% endif %}{% endmacro %}

{% macro line(it, tag="ln") %}
{% if it %}
<a:{{ tag }} w="{{ it[1] | emu }}" cap="flat">{{ solid(it[0], use="" if tag == "ln" else "rule") }}<a:prstDash val="{{ 'sysDash' if it[2] else 'solid' }}"/><a:round/></a:{{ tag }}>
{%- else %}
<a:{{ tag }}><a:noFill/></a:{{ tag }}>
{%- endif %}
{% endmacro %}

{% macro font(tag, size, colour, bold=False) %}
<a:{{ tag }} sz="{{ (100 * size) | round | int }}" b="{{ bold | int }}">{{ solid(colour, use="words") }}</a:{{ tag }}>
{%- endmacro %}

{% macro paragraph(text, size, colour, bold=False, align="l") %}
<a:p><a:pPr algn="{{ align }}"/>{% if text %}<a:r>{{ font("rPr", size, colour, bold) }}<a:t>{{ style.words(text) }}</a:t></a:r>{% else %}{{ font("endParaRPr", size, colour) }}{% endif %}</a:p>
{%- endmacro %}
