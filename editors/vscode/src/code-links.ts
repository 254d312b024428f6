// Makes the code of each diagnostic a link to its explanation.

import * as vscode from "vscode";

export function linkCode(diagnostic: vscode.Diagnostic): void {
  const value = diagnostic.code;
  if (typeof value === "string") {
    const query = JSON.stringify([value]);
    const target = vscode.Uri.from({ scheme: "command", path: "tip-lsp.explain", query });
    diagnostic.code = { value, target };
  }
}
