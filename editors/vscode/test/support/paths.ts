// Where the things under test are. `editors/test.sh` builds them.

import * as path from "node:path";

export const CHECKOUT = path.resolve(import.meta.dirname, "../../../..");
export const FIXTURES = path.join(CHECKOUT, "editors/fixtures");
export const SERVER = process.env.TIP_LSP ?? path.join(CHECKOUT, "target/debug/tip-lsp");
export const VSIX = path.join(CHECKOUT, "target/tip-lsp-test.vsix");
