import * as vscode from "vscode";

/** VS Code's patterns mind case, and old DTDs often have names in capitals. */
function anyCase(extension: string): string {
  return extension.replace(/./g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

function named(...extensions: string[]): string {
  return `**/*.{${extensions.map(anyCase).join(",")}}`;
}

/** The documents that the server sees. Other XML is left to other extensions. */
export const schemaSelector = [
  { scheme: "file", pattern: named("xsd", "dtd", "rng", "rnc") },
  // A `.mod` or `.ent` file that another language has claimed, such as `go.mod`, is not ours.
  { scheme: "file", language: "xml", pattern: named("mod", "ent") },
  { scheme: "file", language: "dtd" },
  { scheme: "untitled", language: "dtd" },
];

export function isSchema(document: vscode.TextDocument): boolean {
  return vscode.languages.match(schemaSelector, document) > 0;
}
