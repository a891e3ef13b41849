/** Runs each case of cases.lua in a Neovim of its own, with a fresh copy of the schemas. */

import { execFileSync } from "node:child_process";
import * as path from "node:path";
import { it } from "node:test";
import { repository, Scratch, serverBinary } from "../scratch.ts";

const CASE_TIMEOUT_MS = 300_000;

function runNeovim(...parameters: string[]): string {
  const scratch = new Scratch();
  const init = scratch.write(
    "init.lua",
    `vim.opt.runtimepath:append([[${repository}/editors/nvim]])\nvim.lsp.enable('hedgerow')\n`,
  );
  const script = path.join(import.meta.dirname, "main.lua");
  const { environment } = scratch;
  try {
    return execFileSync("nvim", ["--headless", "-u", init, "-l", script, ...parameters], {
      cwd: scratch.workspace,
      env: { ...environment, PATH: [path.dirname(serverBinary), environment.PATH].join(path.delimiter) },
      encoding: "utf8",
      stdio: "pipe",
      timeout: CASE_TIMEOUT_MS,
    });
  } finally {
    scratch.remove();
  }
}

for (const name of JSON.parse(runNeovim()) as string[]) {
  it(`Neovim: ${name}`, () => {
    runNeovim(name);
  });
}
