// Starts the server, and connects each command to the file that implements it.

import * as vscode from "vscode";

import { Explanations } from "./explanations";
import { GraphPanel } from "./graph";
import { inTipEditor, treatSipAsTip } from "./language";
import { ProofMarks, toggleProofs } from "./proofs";
import { isWitness } from "./protocol";
import { runFile, runWitness } from "./run";
import { Server } from "./server";
import { pickSolver } from "./solver";
import { StatusBar } from "./status";
import { TraceView } from "./trace";
import { Witnesses } from "./witnesses";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context.extensionPath));
  const witnesses = new Witnesses(server);
  const graph = new GraphPanel(server);
  const trace = new TraceView(server);
  const explanations = new Explanations(server);

  const commands = {
    showGraph: inTipEditor((editor) => graph.show(editor)),
    showTrace: inTipEditor((editor) => trace.show(editor)),
    pickSolver: () => pickSolver(context.extension),
    toggleProofs,
    runFile: inTipEditor((editor) => runFile(server, editor.document, context.workspaceState)),
    runWitness: inTipEditor(async (editor, argument) => {
      // A quick fix names its witness. The command palette does not.
      const witness = isWitness(argument) ? argument : await witnesses.choose(editor);
      if (witness) {
        await runWitness(server, editor.document, witness);
      }
    }),
    explain: (argument: unknown) => explanations.show(argument),
    restartServer: () => server.restart(),
    showLog: () => {
      server.log.show();
    },
  };
  for (const [name, command] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(`tip-lsp.${name}`, command));
  }
  const displays = [graph, trace, explanations, new StatusBar(server), new ProofMarks(server)];
  context.subscriptions.push(server, witnesses, treatSipAsTip(), ...displays);
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
