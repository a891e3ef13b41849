import * as vscode from "vscode";

/** VS Code's patterns mind case, and old DTDs often have names in capitals. */
function anyCase(extension: string): string {
  return extension.replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

function named(...extensions: string[]): string {
  return `**/*.{${extensions.map(anyCase).join(",")}}`;
}

const schemaSelector = [
  { scheme: "file", pattern: named("xsd", "dtd", "rng", "rnc") },
  // A `.mod` or `.ent` file that another language has claimed, such as `go.mod`, is not ours.
  { scheme: "file", language: "xml", pattern: named("mod", "ent") },
  { scheme: "file", language: "dtd" },
  { scheme: "untitled", language: "dtd" },
];

export function isSchema(document: vscode.TextDocument): boolean {
  return vscode.languages.match(schemaSelector, document) > 0;
}

/** The server tells which of these have a schema in the workspace, and leaves the others alone. */
const xmlSelector = [
  { scheme: "file", language: "xml" },
  { scheme: "untitled", language: "xml" },
];

/** A document names its schema near its start. */
const HEAD = new vscode.Range(0, 0, 100, 0);
const LOCAL_SCHEMA = /["'\s](?!https?:)[^"'\s<>]+\.(xsd|dtd|rng|rnc)["'\s]/i;

export function selector(settings: Record<string, unknown>) {
  return settings.validateDocuments === "off" ? schemaSelector : [...schemaSelector, ...xmlSelector];
}

/** Any XML file activates the extension, but most are not worth a process. */
export function needsServer(document: vscode.TextDocument): boolean {
  if (isSchema(document)) return true;
  const settings = vscode.workspace.getConfiguration("hedgerow");
  const validated = settings.get<unknown>("validateDocuments");
  if (validated === "off" || vscode.languages.match(xmlSelector, document) === 0) return false;
  const isAssociated = settings.get<unknown[]>("documents", []).length > 0;
  return validated === "all" || isAssociated || LOCAL_SCHEMA.test(document.getText(HEAD));
}
