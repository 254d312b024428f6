//! The tree-sitter grammar of TIP and SIP.
