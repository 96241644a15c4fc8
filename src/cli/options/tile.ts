import { option, text } from "../command.ts";

export const tileOptions = {
  tileUrl: option(text, "Where maps get their tiles, with {z}, {x} and {y}", { label: "URL" }),
  tileCredit: option(text, "Whom maps thank for the tiles"),
};
