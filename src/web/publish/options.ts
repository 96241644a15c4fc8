import { type Note, UsageError } from "../../base/errors.ts";
import { optionNames } from "../../base/option-names.ts";
import { withoutSecrets } from "../../git/address.ts";
import { checkTiles, type Tiles } from "../tiles.ts";

/** What a published site says and holds. */
export interface PublishOptions extends Tiles {
  /** Default: the name of the history's file. */
  title?: string;
  description?: string;
  /** Where the data comes from: a URL, or words. A URL loses its credentials and its query. */
  source?: string;
  /** Where the site will be, for the links in its feed. */
  url?: string;
  /** The histories to publish; the first is the front page. Default: all, with `item` first. */
  namespaces?: readonly string[];
  /** What to chart: `COLUMN` for its sum, or `avg:COLUMN`, `min:COLUMN` or `max:COLUMN`. */
  measures?: readonly string[];
  /** Columns to keep out of every file. */
  exclude?: readonly string[];
  /** The column to call items by. */
  label?: string;
  includeDatabase?: boolean;
  /** Is told of what deserves a look. */
  note?: Note;
}

const checkNames = optionNames<PublishOptions>()(
  "title description source url namespaces measures exclude label includeDatabase note",
  "tileUrl tileCredit",
);

/** The options as a site may show them. Throws if one makes no sense. */
export function publicOptions(options: PublishOptions): PublishOptions {
  checkTiles(checkNames(options));
  const source = options.source?.replace(/[a-z][\w+.-]*:\/\/\S+/gi, withoutSecrets);
  if (options.url === undefined) return { ...options, source };
  const url = withoutSecrets(options.url);
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new UsageError(
      "--url must be the site's full address, such as https://example.com/fires/.",
    );
  }
  return { ...options, source, url: url.replace(/\/(index\.html)?$/, "") + "/" };
}
