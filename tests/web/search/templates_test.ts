import assert from "node:assert/strict";
import { compileTemplate } from "../../../src/web/search/jinja.ts";

const VALUES = {
  title: "a <b> & c",
  when: "2024-03-02T10:00:00",
  n: 1234567.891,
  nothing: null,
  list: '[{"name": "x", "n": 2}, {"name": "y", "n": 1}]',
  display: { tags: "[]", id: '{"id": 9007199254740993}', path: "/a/b/c/" },
};

/** Each result is what Jinja 3.1 gives. */
const CASES = [
  [
    "{{ title }}|{{ title|safe }}|{{ title|e }}",
    "a &lt;b&gt; &amp; c|a <b> & c|a &lt;b&gt; &amp; c",
  ],
  ["{{ when[:10] }} {{ when[-2:] }} {{ when[-1] }} {{ when[3::-1] }}", "2024-03-02 00 0 4202"],
  ["{{ [1, 2][:5]|join('-') }} {{ [1, 2, 3][::2]|join }} {{ [1, 2, 3][:0:-1]|join }}", "1-2 13 32"],
  ["{{ when.replace('0', '_') }} {{ when.replace('0', '', 1)[:3] }}", "2_24-_3-_2T1_:__:__ 224"],
  [
    "{{ when.split('T')[0] }} {{ when.split('-', 1)[-1][:5] }} {{ title.split()|count }}",
    "2024-03-02 03-02 4",
  ],
  [
    "{{ display.path.strip('/').upper() }} {{ 'éa bC'.title() }} {{ '+'.join(['a', 'b']) }}",
    "A/B/C Éa Bc a+b",
  ],
  ["{% if when.startswith('2024') and not when.endswith('Z') %}yes{% endif %}", "yes"],
  [
    "{{ '{:,.2f} {} {x}'.format(n, 1, x=2) }} {{ '%.1f%% %03d'|format(2.5, 7) }}",
    "1,234,567.89 1 2 2.5% 007",
  ],
  ["{% for p in json.loads(list) %}{{ loop.index }}{{ p.name }}{{ p['n'] }}{% endfor %}", "1x22y1"],
  ["{{ json.loads(display.id).id }}", "9007199254740993"],
  ["{% set tags = json.loads(display.tags) %}{% if tags %}a{% elif not tags %}b{% endif %}", "b"],
  ["{{ [] or 'x' }} {{ 'y' if {} else 'z' }} {{ 1 and 2 }} {{ nothing or 0 or 3 }}", "x z 2 3"],
  ["{% if not 1 == 2 %}a{% endif %}{% if 'x' not in ['y'] %}b{% endif %}", "ab"],
  ["{% if nothing is none and title is not none and gone is not defined %}ok{% endif %}", "ok"],
  ["{% for k, v in json.loads(list)[0].items() %}{{ k }}={{ v }};{% endfor %}", "name=x;n=2;"],
  ["{{ json.loads(list)|map(attribute='name')|map('upper')|join(', ') }}", "X, Y"],
  ["{{ [2, 9, 2]|unique|list|length }} {{ [2, 9]|max }} {{ [2, 9]|min }}", "2 9 2"],
  ["{{ {'b': title, 'a': 1}|tojson }}", '{"a": 1, "b": "a \\u003cb\\u003e \\u0026 c"}'],
  [
    "{{ n|filesizeformat }} {{ 0|filesizeformat }} {{ n|round(1) }} {{ n|int }}",
    "1.2 MB 0 Bytes 1234567.9 1234567",
  ],
  [
    "{{ gone|default('d') }} {{ display.get('gone', 'e') }} {{ 'a' ~ 1 }} {{ title|striptags }}",
    "d e a1 a &amp; c",
  ],
  [
    "{{ '<i> https://a.test/?x=1&y=2.'|urlize }}",
    '&lt;i&gt; <a href="https://a.test/?x=1&amp;y=2" rel="noopener">https://a.test/?x=1&amp;y=2</a>.',
  ],
];

Deno.test("templates give what Jinja gives", () => {
  for (const [source, expected] of CASES) {
    assert.equal(compileTemplate(source)(VALUES), expected, source);
  }
});

Deno.test("a value is never run as a template, and a template can load no file", () => {
  assert.equal(compileTemplate("{{ v }}{{ nothing }}")({ v: "{{ 1 + 1 }}" }), "{{ 1 + 1 }}");
  assert.throws(() => compileTemplate("{% include 'deno.json' %}")({}), /template not found/);
});
