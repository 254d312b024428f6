// Shows what the code of a diagnostic means, in the server's words.

import * as vscode from "vscode";

import { EXPLAIN } from "./protocol";
import type { Server } from "./server";

/** The path of such a document is the code. */
const SCHEME = "tip-explain";
const SUFFIX = ".md";

export class Explanations implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly registration: vscode.Disposable;

  constructor(private readonly server: Server) {
    this.registration = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);
  }

  /** A link names its code. From the command palette the user picks one. */
  async show(argument: unknown): Promise<void> {
    const code = typeof argument === "string" ? argument : await this.pick();
    if (code !== undefined) {
      const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${code}${SUFFIX}` });
      await vscode.commands.executeCommand("markdown.showPreviewToSide", uri);
    }
  }

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    const code = uri.path.slice(1, -SUFFIX.length);
    const answer = await this.server.request(EXPLAIN, { code });
    return answer?.[0]?.markdown ?? `The TIP server gave no explanation of ${code}.`;
  }

  dispose(): void {
    this.registration.dispose();
  }

  private async pick(): Promise<string | undefined> {
    const all = await this.server.request(EXPLAIN, {});
    if (!all) {
      void vscode.window.showInformationMessage("The TIP server gave no explanations.");
      return undefined;
    }
    const items = all.map(({ code, summary }) => ({ label: code, description: summary }));
    return (await vscode.window.showQuickPick(items, { title: "TIP: Explain a Code" }))?.label;
  }
}
