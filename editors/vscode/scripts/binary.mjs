import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import * as path from "node:path";
import process from "node:process";

/** The server to package: the binary that HEDGEROW names, or else a fresh release build. */
export function serverBinary(repository) {
  if (process.env.HEDGEROW) {
    const binary = path.resolve(process.env.HEDGEROW);
    if (!existsSync(binary)) throw new Error(`HEDGEROW names ${binary}, which does not exist`);
    return binary;
  }
  // Cargo's own report finds the binary under any target folder.
  const report = execFileSync("cargo", ["build", "--release", "--message-format=json-render-diagnostics"], {
    cwd: repository,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: Infinity,
  });
  const artifacts = report
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return artifacts.find(({ target, executable }) => executable && target.name === "hedgerow").executable;
}
