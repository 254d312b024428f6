// Makes VS Code ask for hints while the user types.
//
// After each key it waits for as long as the last few answers took, and starts to wait again at the
// next key. So after one slow answer it asks for nothing until the typing pauses, and meanwhile the
// hint at the end of a line is pushed along by whatever is typed there, even on to the next line.
// It does ask at once when the list of providers changes, and a quick answer shortens its wait.

import * as vscode from "vscode";

import { LANGUAGE } from "./protocol";

/** How long VS Code gets to ask by itself. It waits 25 ms at the least. */
const PATIENCE_MILLISECONDS = 60;

export class HintPacer implements vscode.Disposable {
  /** The documents that have changed since their hints were asked for. */
  private readonly timers = new Map<vscode.TextDocument, NodeJS.Timeout>();
  /** A provider of no hints, which is on the list after every other nudge. */
  private extraProvider: vscode.Disposable | undefined;
  private readonly subscription = vscode.workspace.onDidChangeTextDocument((change) => {
    this.noteChange(change);
  });

  noteRequest(document: vscode.TextDocument): void {
    clearTimeout(this.timers.get(document));
    this.timers.delete(document);
  }

  dispose(): void {
    for (const timer of this.timers.values()) {
      clearTimeout(timer);
    }
    this.extraProvider?.dispose();
    this.subscription.dispose();
  }

  private noteChange({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (contentChanges.length > 0 && showsHints(document) && !this.timers.has(document)) {
      const timer = setTimeout(() => {
        this.timers.delete(document);
        this.nudge();
      }, PATIENCE_MILLISECONDS);
      this.timers.set(document, timer);
    }
  }

  private nudge(): void {
    if (this.extraProvider) {
      this.extraProvider.dispose();
      this.extraProvider = undefined;
    } else {
      const provider = { provideInlayHints: () => [] };
      this.extraProvider = vscode.languages.registerInlayHintsProvider(LANGUAGE, provider);
    }
  }
}

function showsHints(document: vscode.TextDocument): boolean {
  return (
    document.languageId === LANGUAGE &&
    vscode.window.visibleTextEditors.some((editor) => editor.document === document) &&
    vscode.workspace.getConfiguration("editor", document).get("inlayHints.enabled") !== "off"
  );
}
