import assert from "node:assert/strict";
import { compressorsFor } from "../../../src/formats/parquet/codecs.ts";

const TEXT = "oak,ash,".repeat(40) + "elm and oak,ash";
// What liblzo2 and liblz4 make of the text.
const LZO = "196f616b2c6173682c2000181c0005656c6d20616e6420dc01110000";
const LZ4 = "8f6f616b2c6173682c0800ff26f000656c6d20616e64206f616b2c617368";

const size = (length) => length.toString(16).padStart(8, "0");
const frame = (block, times) =>
  size(TEXT.length * times) + (size(block.length / 2) + block).repeat(times);

Deno.test("LZ4 and LZO pages are read in each wrapping, and refused when cut short", async () => {
  const codecs = await compressorsFor({ row_groups: [{ columns: [{}] }] });
  for (
    const [codec, hex, times] of [
      ["LZ4_RAW", LZ4, 1],
      ["LZ4", LZ4, 1],
      ["LZ4", frame(LZ4, 2) + frame(LZ4, 1), 3],
      ["LZO", LZO, 1],
      ["LZO", "f1" + size(TEXT.length) + LZO, 1],
      ["LZO", frame(LZO, 2) + frame(LZO, 1), 3],
    ]
  ) {
    const page = Uint8Array.fromHex(hex);
    const decode = (bytes) => new TextDecoder().decode(codecs[codec](bytes, TEXT.length * times));
    assert.equal(decode(page), TEXT.repeat(times));
    for (let end = 0; end < page.length; end++) {
      assert.throws(() => decode(page.subarray(0, end)), /damaged/);
    }
  }
});
