// Finds the TIP editor that a command is meant for, and makes a buffer TIP when the user wants that.

import * as path from "node:path";
import * as vscode from "vscode";

import { LANGUAGE } from "./protocol";

/** VS Code's list of languages has one name for each. This one is there to put "SIP" on it. */
const SIP = "tip-sip";

/** Turns each document that is given the language SIP into TIP, which is the same here. */
export function treatSipAsTip(): vscode.Disposable {
  const convert = (document: vscode.TextDocument): void => {
    if (document.languageId === SIP) {
      void vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
    }
  };
  vscode.workspace.textDocuments.forEach(convert);
  return vscode.workspace.onDidOpenTextDocument(convert);
}

/** Gives a command the TIP editor that has the focus, or else one that is in view. */
export function inTipEditor(
  command: (editor: vscode.TextEditor, argument: unknown) => Promise<void>,
): (argument: unknown) => Promise<void> {
  return async (argument) => {
    const { activeTextEditor: active, visibleTextEditors } = vscode.window;
    if (active && couldBeTip(active.document)) {
      if (await offerToMakeTip(active.document)) {
        await command(active, argument);
      }
      return;
    }
    const editor = [active, ...visibleTextEditors].find((it) => it?.document.languageId === LANGUAGE);
    if (editor) {
      await command(editor, argument);
    } else {
      void vscode.window.showInformationMessage("Open a TIP or SIP file first.");
    }
  };
}

/** VS Code guesses the language of an untitled buffer, and TIP is not among its guesses. */
function couldBeTip({ isUntitled, languageId }: vscode.TextDocument): boolean {
  return languageId !== LANGUAGE && (isUntitled || languageId === "plaintext");
}

async function offerToMakeTip(document: vscode.TextDocument): Promise<boolean> {
  const question = `${path.basename(document.fileName)} is not a TIP or SIP file.`;
  const choice = await vscode.window.showInformationMessage(question, "Treat It as TIP");
  if (choice !== undefined) {
    await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  }
  return choice !== undefined;
}
