// Remembers the failing inputs that diagnostics carry, and offers to run them.

import * as vscode from "vscode";

import { LANGUAGE, type Witness } from "./protocol";
import type { Server } from "./server";

/** The language client keeps the protocol's `data` on the diagnostics that it makes. */
type Diagnostic = vscode.Diagnostic & { data?: { witness?: Witness } };

interface Failure {
  diagnostic: vscode.Diagnostic;
  witness: Witness;
}

export class Witnesses implements vscode.CodeActionProvider, vscode.Disposable {
  private readonly failures = new Map<string, Failure[]>();
  private readonly subscriptions: vscode.Disposable;

  constructor(server: Server) {
    this.subscriptions = vscode.Disposable.from(
      server.onDiagnostics(([uri, diagnostics]) => {
        this.failures.set(uri.toString(), diagnostics.flatMap(failureOf));
      }),
      server.onStateChange(() => {
        this.failures.clear();
      }),
      vscode.languages.registerCodeActionsProvider(LANGUAGE, this, {
        providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
      }),
    );
  }

  /** The witness on the cursor's line, or the only one, or the one that the user picks. */
  async choose({ document, selection }: vscode.TextEditor): Promise<Witness | undefined> {
    const all = this.failuresIn(document);
    const here = all.filter((it) => it.diagnostic.range.start.line === selection.active.line);
    const candidates = here.length > 0 ? here : all;
    if (candidates.length === 0) {
      void vscode.window.showInformationMessage("No failing input is known for this file.");
    }
    if (candidates.length <= 1) {
      return candidates[0]?.witness;
    }
    const items = candidates.map(({ diagnostic, witness }) => ({
      label: `Line ${diagnostic.range.start.line + 1}`,
      description: diagnostic.message,
      witness,
    }));
    const options = { title: "TIP: Run with Failing Input", matchOnDescription: true };
    return (await vscode.window.showQuickPick(items, options))?.witness;
  }

  provideCodeActions(document: vscode.TextDocument, range: vscode.Range): vscode.CodeAction[] {
    const here = this.failuresIn(document).filter((it) => it.diagnostic.range.intersection(range));
    const title = "Run with the failing input";
    return here.map(({ witness }) => {
      const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
      action.command = { title, command: "tip-lsp.runWitness", arguments: [witness] };
      return action;
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private failuresIn(document: vscode.TextDocument): Failure[] {
    return this.failures.get(document.uri.toString()) ?? [];
  }
}

function failureOf(diagnostic: Diagnostic): Failure[] {
  const witness = diagnostic.data?.witness;
  return witness ? [{ diagnostic, witness }] : [];
}
