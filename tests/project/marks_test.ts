// The release workflow runs these tests on Windows too.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../helpers/workdir.ts";

const USES_UNIX =
  /(exec\(|execAside\(dir, )\[\s*"(?!git")|"(ba)?sh",|"--exec"|\b(addProgram|onTerminal|runStep|chmodSync|chownSync)\(|"SIG[A-Z]+"|"\/dev\//;
const IS_MARKED =
  /\b(NEEDS_\w+|BUILT|PACKAGED|needs[A-Z]\w+)\b|ignore: .*(isInstalled|HAS_|build\.os|NEEDS_)/;

Deno.test("tests that need Unix say so, with NEEDS_UNIX or a narrower mark", () => {
  const unmarked = readdirSync(join(ROOT, "tests"), { recursive: true })
    .filter((name) => name.endsWith("_test.ts") && !name.endsWith("marks_test.ts"))
    .flatMap((name) =>
      Deno.readTextFileSync(join(ROOT, "tests", name)).split(/\n\n(?=\S)/)
        .filter((block) =>
          /\btest\(/.test(block) && USES_UNIX.test(block) && !IS_MARKED.test(block)
        )
        .map((block) => `${name}: ${/\btest\(\s*(.*)/.exec(block)[1]}`)
    );
  assert.deepEqual(unmarked, []);
});
