/** A real VS Code, served on loopback, with the packaged extension installed. */

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import * as path from "node:path";
import { repository, type Scratch } from "../scratch.ts";

export interface CodeServer {
  url: string;
  password: string;
  stop(): Promise<void>;
}

const quietSettings = {
  "telemetry.telemetryLevel": "off",
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.enabled": false,
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export async function startCodeServer(scratch: Scratch, userSettings: object): Promise<CodeServer> {
  const entry = process.env.CODE_SERVER;
  assert(entry, "CODE_SERVER is not set: run the tests with `npm test`");
  scratch.write("data/User/settings.json", JSON.stringify({ ...quietSettings, ...userSettings }));
  const password = randomUUID();
  const env = { ...scratch.environment, EXTENSIONS_GALLERY: "{}", PASSWORD: password };
  const command = [
    entry,
    "--user-data-dir",
    path.join(scratch.home, "data"),
    "--disable-telemetry",
    "--disable-update-check",
  ];
  execFileSync(process.execPath, [...command, "--install-extension", path.join(repository, "hedgerow.vsix")], {
    env,
    stdio: "pipe",
  });

  // In a process group of its own, so that its extension hosts and our server end with it.
  const child = spawn(process.execPath, [...command, "--bind-addr", "127.0.0.1:0", "--disable-proxy"], {
    env,
    detached: true,
  });
  const exited = once(child, "exit");
  const url = await new Promise<string>((resolve, reject) => {
    let output = "";
    const read = (chunk: Buffer) => {
      output += chunk.toString();
      const address = /http:\/\/127\.0\.0\.1:\d+(?=\/)/.exec(output);
      if (address) resolve(address[0]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    void exited.then(() => {
      reject(new Error(`code-server ended:\n${output}`));
    });
  });
  const stop = async () => {
    if (child.pid && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await exited;
  };
  return { url, password, stop };
}
