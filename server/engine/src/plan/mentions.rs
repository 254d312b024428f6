//! What a body says about the functions that it may call.

use tip_ir::{Expr, ExprId, Symbol};

use crate::dataflow::Flow;

/// How many call paths a call counts for in each loop around it, and in a recursion.
pub(crate) const LOOP_WEIGHT: u64 = 6;

/// One way in which a function refers to others.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mention {
    /// A call by name.
    Call(Symbol),
    /// A call of a function value, with this many arguments.
    IndirectCall(usize),
    /// A name used as a value, or in unknown code.
    Value(Symbol),
}

/// Each mention with how many call paths it counts for, in order.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Mentions(pub(crate) Vec<(Mention, u64)>);

impl Mentions {
    pub(super) fn of(flow: &Flow) -> Self {
        let body = &*flow.body;
        let mut mentions: Vec<(Mention, u64)> = Vec::new();
        for node in body.node_ids() {
            let weight = || LOOP_WEIGHT.pow(flow.loops.around(node).take(3).count() as u32);
            let mut callees = Vec::new();
            let visit = |expr: ExprId| match &body[expr] {
                Expr::Call(callee, arguments) => match &body[*callee] {
                    Expr::Function(name) => {
                        callees.push(*callee);
                        mentions.push((Mention::Call(name.clone()), weight()));
                    }
                    _ => mentions.push((Mention::IndirectCall(arguments.len()), weight())),
                },
                // A callee is visited after its arguments and after any callee among them.
                Expr::Function(name) if callees.pop_if(|callee| *callee == expr).is_none() => {
                    mentions.push((Mention::Value(name.clone()), 0));
                }
                _ => {}
            };
            body.walk_node(node, visit);
        }
        mentions.sort_unstable();
        Self(mentions)
    }
}
