// Decides which `tip-lsp` to start.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

const PROGRAM = "tip-lsp";

export interface Places {
  /** The value of `tip.server.path`. */
  setting: string;
  extensionFolder: string;
  /** The workspace's folder. It is absent unless trusted, so that no other can supply a server. */
  trustedFolder: string | undefined;
  /** The value of `PATH`. */
  searchPath: string;
}

/** The absolute path of the server. A setting that names nothing gets no other in its place. */
export function findServer(places: Places): string | undefined {
  return candidates(places)
    .filter((candidate) => path.isAbsolute(candidate))
    .flatMap((file) => (process.platform === "win32" ? [file, `${file}.exe`] : [file]))
    .find(isExecutable);
}

function candidates({ setting, extensionFolder, trustedFolder, searchPath }: Places): string[] {
  const onSearchPath = (name: string): string[] =>
    searchPath.split(path.delimiter).map((folder) => path.join(folder, name));

  if (setting === "") {
    return [path.join(extensionFolder, "bin", PROGRAM), ...onSearchPath(PROGRAM)];
  }
  if (setting === path.basename(setting)) {
    return onSearchPath(setting);
  }
  if (/^~[/\\]/.test(setting)) {
    return [path.join(os.homedir(), setting.slice(2))];
  }
  return [trustedFolder === undefined ? setting : path.resolve(trustedFolder, setting)];
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
