import assert from "node:assert/strict";
import { read } from "../../helpers/read.ts";

/** A one-column file in an encoding of one byte per character. */
function fileIn(encoding, text) {
  const all = new TextDecoder(encoding).decode(Uint8Array.from({ length: 256 }, (_, i) => i));
  return Uint8Array.from(`name\nplain\n${text}\n`, (character) => all.indexOf(character));
}

Deno.test("Western text is read as Windows-1252", async () => {
  for (
    const text of [
      ...[
        "Zoë",
        "à côté",
        "œuvre",
        "São João",
        "coração",
        "Größe",
        "ÄÄNI",
        "Hämeenlinna",
        "Þú ýtir",
      ],
      ...["¿Qué?", "l’été", "“quoted” – so…", "£5", "20 °C", "5 m³", "½ × ¾", "µg/m³", "Tromsø"],
      ...["Nº 5", "«Été»", "Acme®", "più", "José-María", "20°C", "Škoda", "10×20cm", "§§ 3", "ÉÉN"],
    ]
  ) {
    const { rows, notes } = await read(fileIn("windows-1252", text));
    assert.equal(rows[1].name, text);
    assert.match(notes[0], /Windows-1252/);
  }
});

Deno.test("other text is an error that names --encoding, which then reads it", async () => {
  for (
    const [encoding, text] of [
      ["windows-1251", "дом"],
      ["koi8-r", "Москва"],
      ["windows-1253", "Αθήνα"],
      ["windows-1255", "שלום"],
      ["windows-1250", "Łódź Wrocław"],
      ["windows-1250", "Příbram Litoměřice"],
      ["windows-1254", "Çankırı İzmir"],
      ["macintosh", "café Zürich"],
    ]
  ) {
    const bytes = fileIn(encoding, text);
    await assert.rejects(read(bytes), /line 3: .*--encoding/, text);
    assert.equal((await read(bytes, { encoding })).rows[1].name, text);
  }
  const tokyo = Uint8Array.of(0x6e, 10, 0x93, 0x8c, 0x8b, 0x9e, 10);
  await assert.rejects(read(tokyo), /shift_jis gives "東京"/);
});
