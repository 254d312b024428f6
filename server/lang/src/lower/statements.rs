//! Statements become nodes and edges.

use std::mem;

use smallvec::smallvec;

use super::{Edge, Lowering, TooDeep, descend, ungrammatical};
use crate::function::Form;
use crate::syntax::tree::{Kind, Syntax};
use crate::{Loop, LoopId, LoopKind, Node, NodeId, NodeKind, RangeLoop, Span};

impl Lowering<'_> {
    pub(super) fn statements(&mut self, list: &[Syntax], depth: usize) -> Result<(), TooDeep> {
        list.iter().try_for_each(|node| descend(node, depth, || self.statement(node, depth)))
    }

    /// Lowers the body of an `if` or a loop. Its braces are no further level of nesting.
    fn body(&mut self, body: &Syntax, depth: usize) -> Result<(), TooDeep> {
        match (body.kind, self.tree.children(body)) {
            (Kind::Block, [_, statements @ .., _]) => self.statements(statements, depth + 1),
            _ => self.statements(&[*body], depth + 1),
        }
    }

    fn statement(&mut self, node: &Syntax, depth: usize) -> Result<(), TooDeep> {
        let kind = match (node.kind, self.tree.children(node)) {
            (Kind::Block, _) => return self.body(node, depth),
            (Kind::If, parts) => return self.if_statement(parts, depth),
            (Kind::Assert, [_, condition, _]) => return self.assertion(node.span, condition),
            (Kind::While | Kind::ForRange | Kind::ForEach, _) => {
                return self.loop_statement(node, depth);
            }
            (Kind::Assignment, [target, _, value, _]) => {
                NodeKind::Assign { target: self.target(target)?, value: self.value(value)? }
            }
            // A repaired function has `hole++;` for a statement that does not parse.
            (Kind::Increment, [hole, ..]) if matches!(hole.kind, Kind::Hole | Kind::IdleHole) => {
                NodeKind::Broken(self.value(hole)?)
            }
            (Kind::Increment, [target, plus, _]) => {
                NodeKind::Increment { target: self.target(target)?, by: 1, operator: plus.span }
            }
            (Kind::Decrement, [target, first, second, _]) => {
                let operator = first.span.to(second.span);
                NodeKind::Increment { target: self.target(target)?, by: -1, operator }
            }
            (Kind::Output, [_, value, _]) => NodeKind::Output(self.value(value)?),
            (Kind::Error, [_, value, _]) => NodeKind::Error(self.value(value)?),
            (Kind::Return, [_, value, _]) => NodeKind::Return(self.value(value)?),
            _ => ungrammatical(),
        };
        self.add_node(kind, node.span);
        Ok(())
    }

    fn if_statement(&mut self, parts: &[Syntax], depth: usize) -> Result<(), TooDeep> {
        let [keyword, _, condition, close, then, rest @ ..] = parts else { ungrammatical() };
        let condition = self.value(condition)?;
        let test = self.add_node(NodeKind::Branch(condition), keyword.span.to(close.span));
        self.body(then, depth)?;
        let after_then = mem::replace(&mut self.loose_edges, smallvec![when_false(test)]);
        if let [_, otherwise] = rest {
            self.body(otherwise, depth)?;
        }
        self.loose_edges.extend(after_then);
        Ok(())
    }

    /// Lowers `assert E;` as `if (E) {} else error 0;`, so that the test is the one written.
    fn assertion(&mut self, span: Span, condition: &Syntax) -> Result<(), TooDeep> {
        let condition = self.value(condition)?;
        let test = self.add_node(NodeKind::Branch(condition), span);
        let holds = mem::replace(&mut self.loose_edges, smallvec![when_false(test)]);
        let zero = self.zero_at(span.end);
        self.add_node(NodeKind::Error(zero), span);
        self.loose_edges = holds;
        self.function.other_spellings.push((span, Form::Assertion { condition }));
        Ok(())
    }

    fn loop_statement(&mut self, node: &Syntax, depth: usize) -> Result<(), TooDeep> {
        let [keyword, _, header @ .., close, body] = self.tree.children(node) else {
            ungrammatical()
        };
        let span = keyword.span.to(close.span);
        let id = LoopId::new(self.function.cfg.loops.len());
        let (kind, test) = match header {
            [condition] => (LoopKind::While, NodeKind::Branch(self.value(condition)?)),
            _ => {
                let kind = self.for_header(header)?;
                self.add_node(NodeKind::ForStart(id), span);
                (kind, NodeKind::ForTest(id))
            }
        };
        let has_step = matches!(kind, LoopKind::Range(_));

        let parent = self.current_loop.replace(id);
        let head = self.add_node(test, span);
        let keyword = keyword.span;
        self.function.cfg.loops.push(Loop {
            kind,
            keyword,
            span: node.span,
            head,
            last: head,
            parent,
        });
        self.body(body, depth)?;
        if has_step {
            self.add_node(NodeKind::ForStep(id), span);
        }
        self.connect_loose_edges(head);
        self.loose_edges.push(when_false(head));

        let cfg = &mut self.function.cfg;
        cfg.loops[id.index()].last = NodeId::new(cfg.nodes.len() - 1);
        self.current_loop = parent;
        Ok(())
    }

    fn for_header(&mut self, header: &[Syntax]) -> Result<LoopKind, TooDeep> {
        Ok(match header {
            [target, _, array] => {
                LoopKind::Each { target: self.target(target)?, array: self.value(array)? }
            }
            [target, _, from, dots, to, by_step @ ..] => LoopKind::Range(RangeLoop {
                target: self.target(target)?,
                from: self.value(from)?,
                to: self.value(to)?,
                step: by_step.last().map(|step| self.value(step)).transpose()?,
                operator: dots.span,
            }),
            _ => ungrammatical(),
        })
    }

    /// Appends a node. The loose edges now lead to it, and its own first edge is loose.
    pub(super) fn add_node(&mut self, kind: NodeKind, span: Span) -> NodeId {
        let id = NodeId::new(self.function.cfg.nodes.len());
        self.connect_loose_edges(id);
        let successors = match kind {
            NodeKind::Error(_) | NodeKind::Return(_) => smallvec![],
            NodeKind::Branch(_) | NodeKind::ForTest(_) => smallvec![id, id],
            _ => smallvec![id],
        };
        let node = Node { kind, span, successors, in_loop: self.current_loop };
        if !node.successors.is_empty() {
            self.loose_edges.push((id, 0));
        }
        self.function.cfg.nodes.push(node);
        id
    }

    fn connect_loose_edges(&mut self, to: NodeId) {
        for (from, slot) in self.loose_edges.drain(..) {
            self.function.cfg.nodes[from.index()].successors[slot] = to;
        }
    }
}

fn when_false(test: NodeId) -> Edge {
    (test, 1)
}
