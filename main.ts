#!/usr/bin/env -S deno run -A
import { dispatch } from "./src/cli/dispatch.ts";
import { finishLaunch } from "./src/cli/launch.ts";
import { catalog } from "./src/commands/catalog.ts";

Deno.exit(await dispatch(catalog, Deno.args, finishLaunch()));
