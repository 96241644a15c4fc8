// Clones in the user's cache. That one is there shows that the user has given its address here.
import { messageOf, type Note } from "../base/errors.ts";
import { sha1 } from "../base/sha1.ts";
import { statOrNull } from "../base/stat.ts";
import { cacheFolder } from "../base/user-folders.ts";
import { shellWord } from "../base/wording.ts";
import { hideSecrets, withoutSecrets } from "./address.ts";
import { askGit, git, GitError } from "./process.ts";

export interface Clone {
  folder: string;
  /** Without secrets. */
  origin: string;
}

/** Clone `address`, or fetch what is new if that was done before. */
export async function freshClone(
  address: string,
  { repoIsStored, note }: { repoIsStored?: boolean; note?: Note },
): Promise<Clone> {
  const given = statOrNull(address) ? Deno.realPathSync(address) : address;
  const origin = withoutSecrets(given);
  const folder = folderFor(origin);
  const isKnown = statOrNull(folder) !== null;
  if (repoIsStored && !isKnown) {
    throw new GitError(
      `The database names the repository ${origin}, which you have not used on this machine. ` +
        `If you trust it, add --repo ${shellWord(origin)}`,
    );
  }
  // The clone knows only the address without secrets; git swaps them in for this one call.
  const settings = given === origin ? {} : { [`url.${given}.insteadOf`]: origin };
  const download: Download = (place, args) =>
    git(place, args, undefined, { settings, downloads: true });
  try {
    if (isKnown) await update(folder, download);
    else {
      note?.(`cloning ${origin} into ${folder}`);
      await create(folder, origin, download);
    }
  } catch (error) {
    const reason = hideSecrets(messageOf(error), given);
    const advice = /could not read (Username|Password)|Authentication failed/.test(reason)
      ? "\nPasswords are never stored: give one in the URL of --repo, or use a git credential helper."
      : "";
    throw new GitError(`Cannot ${isKnown ? "fetch" : "clone"} ${origin}. ${reason}${advice}`);
  }
  return { folder, origin };
}

type Download = (folder: string, args: string[]) => Promise<string>;

function folderFor(origin: string): string {
  const cache = cacheFolder();
  if (cache === undefined) {
    throw new GitError("There is no home folder to keep a clone in. Set STRATA_CACHE_DIR to one.");
  }
  const address = origin.replace(/\/+$/, "");
  const name = /[\w-]{0,40}(?=(\.git|\.bundle)?$)/.exec(address)![0];
  return `${cache}/repositories/${name}-${sha1(address).slice(0, 32)}.git`;
}

/** The clone appears whole, by one rename. */
async function create(folder: string, origin: string, download: Download): Promise<void> {
  const parent = folder.slice(0, folder.lastIndexOf("/"));
  Deno.mkdirSync(parent, { recursive: true, mode: 0o700 });
  const stage = `${folder}.${crypto.randomUUID().slice(0, 8)}.part`;
  const options = ["--quiet", "--bare", "--template=", "-c", "core.logAllRefUpdates=false"];
  // With this setting, the remote has a known name whatever the user's own settings say.
  await download(".", [
    "-c",
    "clone.defaultRemoteName=origin",
    "clone",
    ...options,
    "--",
    origin,
    stage,
  ]);
  try {
    Deno.renameSync(stage, folder);
  } catch (error) {
    Deno.removeSync(stage, { recursive: true });
    // Another run may have been quicker.
    if (!statOrNull(folder)) throw error;
  }
}

async function update(folder: string, download: Download): Promise<void> {
  const refs = ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"];
  const fetch = (): Promise<string> =>
    download(folder, ["fetch", "--quiet", "--prune", "--no-recurse-submodules", "origin", ...refs]);
  await fetch().catch((error) => {
    // Of two runs at once, one may find that the other has moved the branch.
    if (/cannot lock ref/.test(error.message)) return fetch();
    throw error;
  });
  if (await askGit(folder, ["rev-parse", "--verify", "--quiet", "HEAD"])) return;
  // The default branch was renamed.
  const remote = await download(folder, ["ls-remote", "--symref", "origin", "HEAD"]);
  const branch = /^ref: (refs\/\S+)\tHEAD$/m.exec(remote)?.[1];
  if (branch) await git(folder, ["symbolic-ref", "HEAD", branch]);
}
