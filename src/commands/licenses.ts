import { command } from "../cli/command.ts";
import { notices } from "../cli/notices.ts";
import { writeOut } from "../cli/streams.ts";

export default command({
  summary: "Print the licences of strata and all that it carries",
  examples: ["strata licenses > NOTICES.txt"],
  args: {},
  options: {},
  async run() {
    writeOut(await notices());
  },
});
