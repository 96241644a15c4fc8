// SHA-1, for ids that must equal other tools'. node:crypto takes longer to load than all of strata,
// and makes a native object for each call; a history needs hundreds of thousands of short hashes.

const encoder = new TextEncoder();
const scratch = new Uint8Array(1 << 16);
const scratchView = new DataView(scratch.buffer);
const digest = scratch.subarray(0, 20);
const state = new Int32Array(5);
const words = new Int32Array(80);

/** The hash of bytes, or of text as UTF-8, in hexadecimal. */
export function sha1(data: string | Uint8Array): string {
  state[0] = 0x67452301;
  state[1] = 0xefcdab89;
  state[2] = 0x98badcfe;
  state[3] = 0x10325476;
  state[4] = 0xc3d2e1f0;
  if (typeof data === "string" && data.length * 3 + 128 <= scratch.length) {
    const { written } = encoder.encodeInto(data, scratch);
    return finish(written, written);
  }
  const bytes = typeof data === "string" ? encoder.encode(data) : data;
  const whole = bytes.length - bytes.length % 64;
  absorb(new DataView(bytes.buffer, bytes.byteOffset, whole), whole);
  scratch.set(bytes.subarray(whole));
  return finish(bytes.length - whole, bytes.length);
}

/** Pad and absorb the last `length` bytes, which are in `scratch`. */
function finish(length: number, total: number): string {
  const end = (length + 72) & ~63;
  scratch.fill(0, length, end);
  scratch[length] = 0x80;
  scratchView.setUint32(end - 8, total / 2 ** 29);
  scratchView.setUint32(end - 4, total << 3);
  absorb(scratchView, end);
  for (let i = 0; i < 5; i++) scratchView.setInt32(i * 4, state[i]);
  return digest.toHex();
}

function absorb(view: DataView, length: number): void {
  for (let offset = 0; offset < length; offset += 64) {
    for (let i = 0; i < 16; i++) words[i] = view.getInt32(offset + i * 4);
    for (let i = 16; i < 80; i++) {
      const mixed = words[i - 3] ^ words[i - 8] ^ words[i - 14] ^ words[i - 16];
      words[i] = mixed << 1 | mixed >>> 31;
    }
    let a = state[0], b = state[1], c = state[2], d = state[3], e = state[4];
    for (let i = 0; i < 80; i++) {
      const round = i < 20
        ? (b & c | ~b & d) + 0x5a827999 | 0
        : i < 40
        ? (b ^ c ^ d) + 0x6ed9eba1 | 0
        : i < 60
        ? (b & c | d & (b | c)) - 0x70e44324 | 0
        : (b ^ c ^ d) - 0x359d3e2a | 0;
      const next = (a << 5 | a >>> 27) + round + e + words[i] | 0;
      e = d;
      d = c;
      c = b << 30 | b >>> 2;
      b = a;
      a = next;
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
    state[4] += e;
  }
}
