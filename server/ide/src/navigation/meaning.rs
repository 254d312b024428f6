//! Compares two programs as they are lowered, apart from their names and places in the text.

use std::collections::HashMap;

use tip_lang::{ExprKind, Field, Function, LoopKind, Name, NodeKind, Program, RangeLoop, Span};

use crate::text::excerpt;

const NOWHERE: Span = Span { start: 0, end: 0 };

/// What a change of names does besides, as the end of a sentence that starts with "it would".
pub(super) fn difference(before: &Program, after: &Program) -> Option<String> {
    if before.functions().len() != after.functions().len() {
        return Some("change which functions the file has".to_owned());
    }
    if before.resolve("main") != after.resolve("main") {
        return Some("change where a run starts, which is at `main`".to_owned());
    }
    let (mut old, mut new) = (Anonymizer::new(before), Anonymizer::new(after));
    let changed =
        before.function_ids().find(|&id| old.form(&before[id]) != new.form(&after[id]))?;
    Some(format!("change the meaning of `{}`", excerpt(&before[changed].name)))
}

/// All that decides what a function does.
#[derive(PartialEq)]
struct Form {
    parameter_count: usize,
    local_count: usize,
    is_broken: bool,
    exprs: Vec<ExprKind>,
    nodes: Vec<(NodeKind, Vec<usize>)>,
    loops: Vec<LoopKind>,
}

/// Names each function by its position, and each field by the order of first mention.
struct Anonymizer<'a> {
    program: &'a Program,
    fields: HashMap<Name, usize>,
}

impl<'a> Anonymizer<'a> {
    fn new(program: &'a Program) -> Self {
        Self { program, fields: HashMap::new() }
    }

    fn form(&mut self, function: &Function) -> Form {
        let nodes = function.cfg.nodes.iter().map(|node| {
            let kind = match node.kind {
                NodeKind::Increment { target, by, .. } => {
                    NodeKind::Increment { target, by, operator: NOWHERE }
                }
                ref kind => kind.clone(),
            };
            (kind, node.successors.iter().map(|next| next.index()).collect())
        });
        let loops = function.cfg.loops.iter().map(|each| match each.kind {
            LoopKind::Range(range) => LoopKind::Range(RangeLoop { operator: NOWHERE, ..range }),
            ref kind => kind.clone(),
        });
        Form {
            parameter_count: function.parameter_count,
            local_count: function.locals.len(),
            is_broken: function.is_broken,
            exprs: function.exprs.iter().map(|expr| self.expression(expr.kind.clone())).collect(),
            nodes: nodes.collect(),
            loops: loops.collect(),
        }
    }

    fn expression(&mut self, mut kind: ExprKind) -> ExprKind {
        match &mut kind {
            ExprKind::Global(name) => {
                if let Some(id) = self.program.resolve(name) {
                    *name = id.index().to_string().into();
                }
            }
            ExprKind::Field(_, field) => self.field(field),
            ExprKind::DerefPath(_, path) => path.iter_mut().for_each(|field| self.field(field)),
            ExprKind::Record(fields) => fields.iter_mut().for_each(|(field, _)| self.field(field)),
            _ => {}
        }
        kind
    }

    fn field(&mut self, field: &mut Field) {
        let next = self.fields.len();
        let number = *self.fields.entry(field.name.clone()).or_insert(next);
        *field = Field { name: number.to_string().into(), span: NOWHERE };
    }
}
