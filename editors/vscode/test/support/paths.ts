// Where the things under test are. `editors/test.sh` builds them and sets the variables.

import * as path from "node:path";

export const CHECKOUT = path.resolve(import.meta.dirname, "../../../..");
export const FIXTURES = path.join(CHECKOUT, "editors/fixtures");
export const SERVER = process.env.TIP_LSP ?? path.join(CHECKOUT, "target/debug/tip-lsp");
export const VSIX = process.env.TIP_VSIX ?? path.join(CHECKOUT, "target/tip-lsp-test.vsix");
