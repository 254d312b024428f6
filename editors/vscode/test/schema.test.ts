// VS Code ignores a name in a manifest that it does not know, so each is looked up in its lists.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";

import manifest from "../package.json";
import type { Session } from "./support/code-server";
import { eventually } from "./support/eventually";
import { inVsCode } from "./support/suite";

interface Schema {
  properties?: Record<string, Schema>;
  enum?: unknown[];
}

/** Only an extension can read the lists. This one copies them into the workspace. */
const PROBE = {
  "package.json": JSON.stringify({
    name: "probe",
    publisher: "test",
    version: "1.0.0",
    engines: manifest.engines,
    main: "probe.js",
    contributes: { commands: [{ command: "probe.copy", title: "Copy Schemas" }] },
  }),
  "probe.js": `
    const { commands, Uri, workspace } = require("vscode");
    const open = (name) => workspace.openTextDocument(Uri.parse("vscode://schemas/" + name));
    // VS Code registers its lists some time after it has started.
    const later = (name) => new Promise((wake) => setTimeout(wake, 200)).then(() => read(name));
    const read = (name) => open(name).then((it) => JSON.parse(it.getText()), () => later(name));
    exports.activate = () => commands.registerCommand("probe.copy", async () => {
      const [settings, manifest] = [await read("settings/user"), await read("vscode-extensions")];
      const file = Uri.joinPath(workspace.workspaceFolders[0].uri, "schemas.json");
      await workspace.fs.writeFile(file, Buffer.from(JSON.stringify({ settings, manifest })));
    });`,
};

const test = inVsCode({ otherExtension: PROBE });

test("VS Code knows each setting, contribution and menu in the manifest", async (code, session) => {
  await code.command("Copy Schemas");
  const schemas = await eventually(() => schemasIn(session));
  const { contributes } = manifest;
  const contributions = schemas.manifest.properties?.contributes;
  assert.deepEqual(unknownIn(contributions, contributes), []);
  assert.deepEqual(unknownIn(contributions?.properties?.menus, contributes.menus), []);
  for (const defaults of Object.values(contributes.configurationDefaults)) {
    assert.deepEqual(unknownIn(schemas.settings, defaults), []);
  }

  const misspelt = { "editor.inlayHints.maxLength": 0, "editor.wordBasedSuggestions": "no" };
  assert.deepEqual(unknownIn(schemas.settings, misspelt), Object.keys(misspelt));
});

function schemasIn({ folder }: Session): Record<"settings" | "manifest", Schema> {
  const text = fs.readFileSync(path.join(folder, "schemas.json"), "utf8");
  return JSON.parse(text) as Record<"settings" | "manifest", Schema>;
}

/** The names that a schema lacks, or whose value is not among its choices. */
function unknownIn(schema: Schema | undefined, values: Record<string, unknown>): string[] {
  return Object.keys(values).filter((name) => {
    const known = schema?.properties?.[name];
    return known === undefined || known.enum?.includes(values[name]) === false;
  });
}
