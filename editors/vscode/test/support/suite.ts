// Gives the tests of one file a shared VS Code, and keeps a screenshot of each failure.

import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";

import { type Options, type Session, startSession } from "./code-server";
import { FIXTURES } from "./paths";
import { Workbench } from "./workbench";

type Body = (workbench: Workbench, session: Session) => Promise<void>;

export function inVsCode(options: Partial<Options> = {}): (name: string, body: Body) => void {
  let session: Session | undefined;
  before(async () => {
    const prepare = (folder: string): void => {
      fs.cpSync(FIXTURES, folder, { recursive: true });
      options.prepare?.(folder);
    };
    session = await startSession({ ...options, prepare });
  });
  after(() => session?.close());

  return (name, body) => {
    test(name, async () => {
      if (!session) {
        throw new Error("VS Code did not start");
      }
      const workbench = new Workbench(session.page);
      try {
        await body(workbench, session);
      } catch (error) {
        const file = `../failures/${name.replace(/\W+/g, "-")}.png`;
        await session.page.screenshot({ path: path.join(import.meta.dirname, file) });
        throw error;
      } finally {
        await workbench.reset();
      }
    });
  };
}
