import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";

export const repository = path.resolve(import.meta.dirname, "../..");

/** Both editors run the binary that was packaged. */
export const serverBinary = path.join(repository, "editors/vscode/dist/hedgerow");

/** A home folder for one editor, with a copy of the test schemas in `workspace`. */
export class Scratch {
  readonly home = realpathSync(mkdtempSync(path.join(tmpdir(), "hedgerow-")));
  readonly workspace = path.join(this.home, "workspace");

  constructor() {
    cpSync(path.join(import.meta.dirname, "workspace"), this.workspace, { recursive: true });
  }

  /** Keeps an editor away from the settings and catalogs of whoever runs the tests. */
  get environment(): NodeJS.ProcessEnv {
    return { PATH: process.env.PATH, HOME: this.home, LANG: "C.UTF-8" };
  }

  /** Writes a file under `home`, and gives its whole path. */
  write(name: string, text: string, mode?: number): string {
    const file = path.join(this.home, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text, { mode });
    return file;
  }

  remove(): void {
    rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
  }
}
