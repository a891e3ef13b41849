import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import * as path from "node:path";
import { Scratch, serverBinary } from "../scratch.ts";
import { session } from "./session.ts";
import { eventually, type Workbench } from "./workbench.ts";

const scratch = new Scratch();
const useServer = (command: string) =>
  scratch.write("workspace/.vscode/settings.json", JSON.stringify({ "hedgerow.server.path": command }));

// The workspace's own binary is the real server behind a script that notes each start.
const starts = scratch.write("starts", "");
const startedIds = () => readFileSync(starts, "utf8").split("\n").filter(Boolean).map(Number);
scratch.write("workspace/bin/noted", `#!/bin/sh\necho $$ >>"${starts}"\nexec "${serverBinary}" "$@"\n`, 0o755);
scratch.write("workspace/bin/broken", "#!/bin/sh\necho 'no such library' >&2\nexit 3\n", 0o755);
useServer(path.join(scratch.workspace, "bin/noted"));
rmSync(path.join(scratch.workspace, "hedgerow.toml"));
scratch.write("workspace/twice.dtd", "<!ELEMENT list (item?, item)>\n<!ELEMENT item EMPTY>\n");

const step = session(scratch, {
  "security.workspace.trust.enabled": true,
  "security.workspace.trust.startupPrompt": "never",
  "hedgerow.server.path": "bin/noted",
});

async function expectWorking(code: Workbench, startCount: number): Promise<void> {
  await eventually(() => {
    assert.equal(startedIds().length, startCount);
  });
  // What an earlier server said can linger on the screen. Only the new one can know this name.
  await code.open("twice.dtd");
  await code.typeAt(1, 15, String(startCount));
  await code.expectProblems(new RegExp(`^twice\\.dtd error .*list${String(startCount)}.*upa`));
  await code.statusBar("twice.dtd · DTD").waitFor();
}

async function expectOnlyMessage(code: Workbench, message: RegExp): Promise<void> {
  await code.notification(message).waitFor();
  assert.equal(await code.notification(/hedgerow/i).count(), 1);
  await code.expectProblems();
}

function killServer(): void {
  const id = startedIds().at(-1);
  assert(id);
  process.kill(id, "SIGKILL");
}

step("an untrusted workspace is checked, but cannot choose the binary", async (code) => {
  await code.statusBar("Restricted Mode").waitFor();
  await expectWorking(code, 0);
  assert.deepEqual(startedIds(), []);
});

step("a trusted workspace can", async (code) => {
  await code.statusBar("Restricted Mode").click();
  await code.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await code.statusBar("Restricted Mode").waitFor({ state: "hidden" });
  await code.run("View: Close Editor");
  await expectWorking(code, 1);
});

step("the server restarts on command", async (code) => {
  await code.run("Hedgerow: Restart Server");
  await expectWorking(code, 2);
});

step("a crashed server is replaced, and a third crash says what to do", async (code) => {
  for (const startCount of [3, 4]) {
    killServer();
    await expectWorking(code, startCount);
  }
  killServer();
  await expectOnlyMessage(code, /keeps crashing \(it was ended by SIGKILL\).*restart the server/);
  await code.page.getByRole("button", { name: "Restart Server" }).click();
  await expectWorking(code, 5);
});

step("a missing server says what to do", async (code) => {
  useServer("bin/absent");
  await expectOnlyMessage(code, /bin\/absent was not found\. Correct the setting hedgerow\.server\.path/);
  await code.run("Notifications: Clear All Notifications");
});

step("a server that cannot start leaves its reason in the log", async (code) => {
  useServer("bin/broken");
  await expectOnlyMessage(code, /bin\/broken exited with status 3/);
  await code.page.getByRole("button", { name: "Show Log" }).click();
  await code.page.locator(".output-view").getByText("library").first().waitFor();
});

step("correcting the setting is enough", async (code) => {
  useServer("bin/noted");
  await expectWorking(code, 6);
});
