// SHA-1, for ids that must equal other tools'. node:crypto takes longer to load than all of strata,
// and costs more for each short hash, so it only gets long inputs, once there have been many.

const [LONG_INPUT, BYTES_BEFORE_NATIVE] = [300, 3e6];
let longBytes = 0;
let native: typeof import("node:crypto") | undefined;

const encoder = new TextEncoder();
/** Holds the last bytes with their padding, and then the digest. */
const tail = new Uint8Array(128);
const tailView = new DataView(tail.buffer);
const digest = tail.subarray(0, 20);
const state = new Int32Array(5);
const words = new Int32Array(80);

/** The hash of bytes, or of text as UTF-8, in hexadecimal. */
export function sha1(data: string | Uint8Array): string {
  const bytes = typeof data === "string" ? encoder.encode(data) : data;
  if (bytes.length > LONG_INPUT && (longBytes += bytes.length) > BYTES_BEFORE_NATIVE) {
    native ??= globalThis.process.getBuiltinModule("node:crypto");
    return native.hash("sha1", bytes, "hex");
  }
  state[0] = 0x67452301;
  state[1] = 0xefcdab89;
  state[2] = 0x98badcfe;
  state[3] = 0x10325476;
  state[4] = 0xc3d2e1f0;
  const rest = bytes.length % 64;
  const whole = bytes.length - rest;
  absorb(bytes, whole);
  const end = rest < 56 ? 64 : 128;
  for (let i = 0; i < end; i++) tail[i] = i < rest ? bytes[whole + i] : 0;
  tail[rest] = 0x80;
  tailView.setUint32(end - 8, bytes.length / 2 ** 29);
  tailView.setUint32(end - 4, bytes.length << 3);
  absorb(tail, end);
  for (let i = 0; i < 5; i++) tailView.setInt32(i * 4, state[i]);
  return digest.toHex();
}

function absorb(bytes: Uint8Array, length: number): void {
  for (let offset = 0; offset < length; offset += 64) {
    for (let i = 0, at = offset; i < 16; i++, at += 4) {
      words[i] = bytes[at] << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3];
    }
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
