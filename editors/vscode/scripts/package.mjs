/** Makes hedgerow.vsix at the top of the repository, for this platform, with the server inside. */

import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import * as path from "node:path";
import process from "node:process";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { serverBinary } from "./binary.mjs";

const extension = path.dirname(import.meta.dirname);
const repository = path.resolve(extension, "../..");
const dist = path.join(extension, "dist");

/** The licences of the npm packages from which these files come. */
function bundledLicences(files) {
  const packages = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = [...packages].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `${path.basename(folder)}\n\n${readFileSync(path.join(folder, name), "utf8")}`),
  );
  return notices.join("\n\n");
}

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);

const server = path.join(dist, process.platform === "win32" ? "hedgerow.exe" : "hedgerow");
copyFileSync(serverBinary(repository), server);
chmodSync(server, 0o755);

const licences = ["LICENSE-MIT", "LICENSE-APACHE"].map((name) => readFileSync(path.join(repository, name), "utf8"));
writeFileSync(path.join(dist, "LICENSE.txt"), licences.join("\n\n"));

const { metafile } = await build({
  entryPoints: [path.join(extension, "src/extension.ts")],
  outdir: dist,
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
});
writeFileSync(path.join(dist, "NOTICES.txt"), bundledLicences(Object.keys(metafile.inputs)));

await createVSIX({
  cwd: extension,
  packagePath: path.join(repository, "hedgerow.vsix"),
  target: `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
