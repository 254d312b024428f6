// Picks a solver from a list, which is the one that the Settings page shows.

import * as vscode from "vscode";

const SETTING = "tip.solver";

interface Manifest {
  contributes: {
    configuration: { properties: { [SETTING]: { enum: string[]; enumDescriptions: string[] } } };
  };
}

export async function pickSolver(extension: vscode.Extension<unknown>): Promise<void> {
  const schema = (extension.packageJSON as Manifest).contributes.configuration.properties[SETTING];
  const configuration = vscode.workspace.getConfiguration();
  const current = configuration.get<string>(SETTING);
  const items = schema.enum.map((label, index) => ({
    label,
    description: label === current ? "current" : undefined,
    detail: schema.enumDescriptions[index],
  }));
  const choice = await vscode.window.showQuickPick(items, {
    title: "TIP: Pick Solver",
    placeHolder: "A `// tip: solver=…` comment in a file overrides this choice",
  });
  if (choice) {
    // A change to the user's settings would be hidden by a value in the workspace's.
    const { Global, Workspace } = vscode.ConfigurationTarget;
    const isSetByWorkspace = configuration.inspect(SETTING)?.workspaceValue !== undefined;
    await configuration.update(SETTING, choice.label, isSetByWorkspace ? Workspace : Global);
  }
}
