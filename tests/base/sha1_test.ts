import assert from "node:assert/strict";
import { hash } from "node:crypto";
import * as fc from "fast-check";
import { sha1 } from "../../src/base/sha1.ts";

Deno.test("SHA-1 agrees with the runtime's at every length of padding", () => {
  for (const length of [...Array(200).keys(), 200_001]) {
    const bytes = Uint8Array.from({ length: length + 1 }, (_, i) => i * 31).subarray(1);
    for (const data of [bytes, "x".repeat(length), "€".repeat(length)]) {
      assert.equal(sha1(data), hash("sha1", data));
    }
  }
});

Deno.test("SHA-1 agrees with the runtime's on any text", async () => {
  await fc.assert(
    fc.property(
      fc.string({ unit: "binary", size: "large" }),
      (text) => sha1(text) === hash("sha1", text),
    ),
    { seed: 3 },
  );
});
