// Decoders by name. Both Python's names and the web's are understood.
import { UsageError } from "../../base/errors.ts";

/** Decodes a file piece by piece; null ends it. Throws on bytes that the encoding forbids. */
export type Decoder = (chunk: Uint8Array | null) => string;

const ALIASES: Record<string, string> = {
  utf8: "utf-8",
  utf8sig: "utf-8",
  u8: "utf-8",
  cp65001: "utf-8",
  ascii: "utf-8",
  usascii: "utf-8",
  utf16: "utf-16",
  utf16le: "utf-16le",
  utf16be: "utf-16be",
  utf32: "utf-32",
  utf32le: "utf-32le",
  utf32be: "utf-32be",
  latin: "latin1",
  latin1: "latin1",
  l1: "latin1",
  iso88591: "latin1",
  latin9: "iso-8859-15",
  macroman: "macintosh",
  maccyrillic: "x-mac-cyrillic",
  cp874: "windows-874",
  cp932: "shift_jis",
  shiftjis: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
  ibm437: "cp437",
  ibm850: "cp850",
};

/** Bytes 128 to 255 of the code pages that TextDecoder lacks. Its "latin1" is Windows-1252. */
const UPPER_HALVES: Record<string, string> = {
  latin1: String.fromCharCode(...Array.from({ length: 128 }, (_, i) => 128 + i)),
  cp437: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
  cp850: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0",
};

/** The one name by which `decoderFor` knows an encoding. */
export function encodingName(typed: string): string {
  const name = typed.trim().toLowerCase().replaceAll("_", "-");
  const bare = name.replace(/[- ]/g, "");
  if (Object.hasOwn(ALIASES, bare)) return ALIASES[bare];
  if (Object.hasOwn(UPPER_HALVES, bare)) return bare;
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new UsageError(`Unknown encoding "${typed}". Try utf-8, utf-16, cp1252 or latin-1.`);
  }
}

export function decoderFor(name: string): Decoder {
  if (name.startsWith("utf-32")) return utf32Decoder(name === "utf-32le");
  if (Object.hasOwn(UPPER_HALVES, name)) return codePageDecoder(UPPER_HALVES[name]);
  const decoder = new TextDecoder(name, { fatal: true, ignoreBOM: true });
  return (chunk) => chunk ? decoder.decode(chunk, { stream: true }) : decoder.decode();
}

function codePageDecoder(upperHalf: string): Decoder {
  const utf16 = new TextDecoder("utf-16le");
  return (chunk) =>
    utf16.decode(
      Uint16Array.from(chunk ?? [], (byte) => byte < 128 ? byte : upperHalf.charCodeAt(byte - 128)),
    );
}

function utf32Decoder(littleEndian: boolean): Decoder {
  let point = 0;
  let filled = 0;
  return (chunk) => {
    if (chunk === null && filled > 0) throw new RangeError("the last character is cut short");
    let text = "";
    for (const byte of chunk ?? []) {
      point |= byte << 8 * (littleEndian ? filled : 3 - filled);
      if (++filled < 4) continue;
      text += String.fromCodePoint(point);
      point = filled = 0;
    }
    return text;
  };
}
