import assert from "node:assert/strict";
import { conflictLine, failureIn } from "../../../src/formats/read/failure.ts";
import { bytesOf, read } from "../../helpers/read.ts";

Deno.test("what a failed download leaves is told from data", () => {
  for (
    const text of [
      ...[
        "",
        " \n",
        "404: Not Found",
        "Forbidden\n",
        "error code: 1020",
        "HTTP/1.1 502 Bad Gateway",
      ],
      "Service Unavailable\nTry again later\n",
      "Sorry, something went wrong.\nWe are on it.\n",
      "upstream connect error or disconnect/reset before headers",
      "Traceback (most recent call last):\n  File x\n",
      '{"message": "API rate limit exceeded", "documentation_url": "x"}',
      '{"error": {"code": 500}, "items": []}',
      '<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>',
      "<!DOCTYPE html><title>Home</title>",
    ]
  ) assert.ok(failureIn(bytesOf(text)), text);
  for (
    const text of [
      ...["error\nE1\nE2\n", "status\nNot Found\nForbidden\n", "id,error\n1,Not Found\n", "[]"],
      ...["404\n405\n", "Error rate\n0.5\n", "name\n", "Forbidden City\nSummer Palace\n"],
      ...['{"error": null, "items": []}', '{"id": 1, "status": 404}', '{"message": "hello"}'],
    ]
  ) assert.equal(failureIn(bytesOf(text)), undefined, text);
});

Deno.test("where pages are data, only one that reports an error is a failure", () => {
  const page = (title) =>
    failureIn(bytesOf(`<html><title>${title}</title>`), { pagesAreData: true });
  assert.equal(page("Prices"), undefined);
  assert.match(page("503 Service Temporarily Unavailable"), /says "503/);
});

Deno.test("conflict markers are found, and a line of dashes is none", () => {
  assert.equal(conflictLine(bytesOf("a\r\n<<<<<<< HEAD\r\n1\r\n=======\r\n2\r\n>>>>>>> x\r\n")), 2);
  assert.equal(conflictLine(bytesOf("Title\n=======\n>>>>>>> quoted\n")), undefined);
});

Deno.test("an error text is read as a table only if the format is given", async () => {
  const text = "Service Unavailable\nTry again later\n";
  await assert.rejects(read(text, { name: "a.csv" }), /an error message.*\n.*--format csv/);
  assert.equal((await read(text, { format: "csv" })).rows.length, 1);
});

Deno.test("errors name a bare ampersand, an HTML entity and a tar archive", async () => {
  const xml = (text) => read(`<r>\n<i><u>${text}</u></i>\n<i><u>x</u></i>\n</r>`);
  await assert.rejects(xml("?a=1&b=2</u>\n<u>;"), /line 2: .*ampersand in "&b=2"/);
  await assert.rejects(xml("A & B"), /line 2: .*ampersand/);
  await assert.rejects(xml("a&nbsp;b"), /line 2: .*&nbsp;/);
  await assert.rejects(read("a.csv".padEnd(257, "\0") + "ustar\0"), /tar archive/);
});
