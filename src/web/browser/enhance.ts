/// <reference lib="dom" />
// The script of every page that was made on the server, or when the site was published.
import { enhancePage } from "./page.ts";

await enhancePage();
