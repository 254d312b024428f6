//! Explains why a function does not parse, and rewrites it into one that does.

use super::lexer::{Token, tokens};
use super::parser::parse;
use super::tree::{Kind, SyntaxTree};
use crate::{Problem, ProblemCode, Span};

pub(crate) struct Repaired {
    pub(crate) tree: SyntaxTree,
    pub(crate) problems: Vec<Problem>,
    pub(crate) has_broken_header: bool,
}

pub(crate) fn repair(text: &str) -> Repaired {
    let name = tokens(text).next().map_or(0..0, |token| token.range());
    let mut tree = SyntaxTree::new(&parse("f(){return _;}", None).expect("it is valid"));
    for node in tree.nodes_mut() {
        if node.kind == Kind::Identifier && node.span.start > 0 {
            node.kind = Kind::Hole;
        }
        node.span = Span::from(name.clone());
    }
    let problem = Problem::new(ProblemCode::Syntax, name, "this function does not parse");
    Repaired { tree, problems: vec![problem], has_broken_header: true }
}

pub(crate) fn explain_stray(token: Token) -> Problem {
    Problem::new(ProblemCode::Syntax, token.range(), "expected a function")
}
