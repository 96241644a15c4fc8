import assert from "node:assert/strict";
import * as fc from "fast-check";
import { compileDateFormat } from "../../src/formats/date-format.ts";
import { isoDate, isoDateTime } from "../../src/formats/date-parts.ts";
import { loadProseDates, readDate, settleDateColumn } from "../../src/formats/dates.ts";
import { compileWithRecipes } from "../../src/scripting/with-recipes.ts";

await loadProseDates();
const advice = "Use --format.";

Deno.test("dates are read as they were written, with no time zone applied", () => {
  for (
    const [text, expected] of Object.entries({
      "2020-03-04": "2020-03-04T00:00:00",
      " 2020/3/4 5:06 ": "2020-03-04T05:06:00",
      "1975/01/31 00:00:00+00": "1975-01-31T00:00:00+00:00",
      "2020-01-02T03:04:05.12Z": "2020-01-02T03:04:05.120000+00:00",
      "2020-01-02T03:04:05.123456789-0530": "2020-01-02T03:04:05.123456789-05:30",
      "2020-01-02T03:04:05.000": "2020-01-02T03:04:05",
      "20200102": "2020-01-02T00:00:00",
      "20200102T030405Z": "2020-01-02T03:04:05+00:00",
      "12/31/99 12:30 a.m.": "1999-12-31T00:30:00",
      "1/1/68 3pm": "2068-01-01T15:00:00",
      "5th October 2019 12:04": "2019-10-05T12:04:00",
      "Sept. 5, 2019 at 1:02 PM": "2019-09-05T13:02:00",
      "05-OCT-19": "2019-10-05T00:00:00",
      "2019 Oct 5": "2019-10-05T00:00:00",
      "Tue, 3 Mar 2020 10:00:00 EST": "2020-03-03T10:00:00-05:00",
      "29 Feb 2000": "2000-02-29T00:00:00",
      "Tue Mar  3 10:00:00 2020": "2020-03-03T10:00:00",
      "Tue Mar 3 10:00:00 2020 +0100": "2020-03-03T10:00:00+01:00",
      "Tue Mar 03 10:00:00 +0000 2020": "2020-03-03T10:00:00+00:00",
      "the 5th of May, 2019 at 3pm": "2019-05-05T15:00:00",
    })
  ) {
    const parts = readDate(text).monthFirst;
    assert.equal(parts && isoDateTime(parts), expected, text);
  }
});

Deno.test("no part of a date comes from the clock, and no part of a text is passed over", () => {
  for (
    const text of [
      ...["yesterday", "5 May", "May 2020", "2020", "2020-05", "10:30", "Friday", "1.2.3", "12"],
      ...["29 Feb 1900", "2021-02-30", "2020-13-01", "2020-01-02 25:00", "2020-01-02 13:00 am"],
      ...["about 5 May 2020 or so", "5 May 2020 to 7 May 2020", "2020-01-02 10:00 junk"],
    ]
  ) assert.deepEqual(readDate(text), { monthFirst: undefined, dayFirst: undefined }, text);
});

Deno.test("a column's order is settled by all of its values", async () => {
  const read = async (values, formats) =>
    values.map(await settleDateColumn(values, { formats, advice })).map(isoDate);
  assert.deepEqual(await read(["03/04/2020", "25/04/2020"]), ["2020-04-03", "2020-04-25"]);
  assert.deepEqual(await read(["03/04/2020", "04/25/2020"]), ["2020-03-04", "2020-04-25"]);
  assert.deepEqual(await read(["04/04/2020", "2020-01-02"]), ["2020-04-04", "2020-01-02"]);
  assert.deepEqual(await read(["03/04/2020"], ["%Y", "%d/%m/%Y"]), ["2020-04-03"]);
  await assert.rejects(read(["03/04/2020"]), /day or its month first.*--format/);
  await assert.rejects(read(["25/04/2020", "04/25/2020"]), /month first, but.*--format/);
  await assert.rejects(read(["soon"]), /"soon" is not a date.*--format/);
});

Deno.test("formats take the directives of strptime", () => {
  const read = (format, text) => isoDateTime(compileDateFormat(format)(text));
  assert.equal(read("%A %d %B %y (%I.%M%p)", "Monday 2 march 20 (1.05pm)"), "2020-03-02T13:05:00");
  assert.equal(read("%Y%j", "2020060"), "2020-02-29T00:00:00");
  assert.equal(read("%FT%T.%f%z", "2020-01-02T03:04:05.5+01"), "2020-01-02T03:04:05.500000+01:00");
  assert.equal(read("%-m/%Y 100%%", "3/2020 100%"), "2020-03-01T00:00:00");
  assert.equal(compileDateFormat("%Y%j")("2021366"), undefined);
  assert.throws(() => compileDateFormat("%d/%m"), /has no year/);
  assert.throws(() => compileDateFormat("%Y %Q"), /unknown directive %Q/);
});

Deno.test("any moment survives its ISO and HTTP forms", async () => {
  const moments = fc.date({ min: new Date("1000"), max: new Date("9999"), noInvalidDate: true });
  await fc.assert(
    fc.property(moments, (date) => {
      const read = (text) => Date.parse(isoDateTime(readDate(text).dayFirst));
      assert.equal(read(date.toISOString()), date.getTime());
      assert.equal(read(date.toUTCString()), date.getTime() - date.getUTCMilliseconds());
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("recipes take options as objects, by position and as Python's keywords", async () => {
  const run = async (code, value) => (await compileWithRecipes(code, ["value"]))(value);
  for (
    const [code, value, expected] of [
      ["r.parsedate(value)", "03/04/05", "2005-03-04"],
      ["r.parsedate(value, {dayfirst: true})", "03/04/05", "2005-04-03"],
      ["r.parsedate(value.trim(), dayfirst=True, errors=r.SKIP)", "03/04/05", "2005-04-03"],
      ["r.parsedate(value, dayfirst=True)", "2020-03-04", "2020-03-04"],
      ["r.parsedate(value, false, true)", "03/04/05", "2003-04-05"],
      ["r.parsedatetime(value, errors=r.IGNORE)", "soon", "soon"],
      ["recipes.parsedatetime(value, errors = r.SET_NULL)", "soon", null],
      ["r.parsedate(value, errors=None)", "", ""],
      ["r.parsedate(value)", 20200102, "2020-01-02"],
      ["r.jsonsplit(value)", "a, é ,,c", '["a", "\\u00e9", "", "c"]'],
      ["r.jsonsplit(value)", null, null],
      ['r.jsonsplit(value, delimiter=")", type=float)', "1.2)3", "[1.2, 3.0]"],
      ['r.jsonsplit(value, ", x=1")', "a, x=1b", '["a", "b"]'],
      ["r.jsonsplit(value, type=int)", "9007199254740993", "[9007199254740993]"],
    ]
  ) assert.equal(await run(code, value), expected, code);
  await assert.rejects(run("r.parsedate(value)", "soon"), /"soon" is not a date.*r\.IGNORE/);
  await assert.rejects(run("r.parsedate(value, errors=r.DROP)", "x"), /must be r\.IGNORE/);
  await assert.rejects(run("r.parsedate(value, dayfist=True)", "x"), /Did you mean "dayfirst"/);
  await assert.rejects(run("r.jsonsplit(value, type=int)", "1,x"), /"x" is not an integer/);
});

Deno.test("a recipe never reads one column in two orders", async () => {
  const run = async (...values) => {
    const convert = await compileWithRecipes("r.parsedate(value)", ["value"]);
    return values.map((value) => convert(value));
  };
  assert.deepEqual(await run("25/04/2020", "03/04/2020"), ["2020-04-25", "2020-04-03"]);
  await assert.rejects(run("03/04/2020", "25/04/2020"), /dayfirst=True/);
  await assert.rejects(run("04/25/2020", "25/04/2020"), /dayfirst=True/);
});
