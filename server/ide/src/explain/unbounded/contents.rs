//! Where the content of an element, a field or a pointer's target can come from.
//!
//! The search follows the variable at the root of the place through assignments, arguments and
//! results. It goes by the text alone, and so may miss a store through another alias.

use tip_lang::{ExprId, ExprKind, Function, FunctionId, LocalId, LoopKind, Name, NodeId, NodeKind};

use crate::file::{AnalyzedFile, AnalyzedFunction};

/// The most expressions and variables that one search looks at.
const MOST_HOLDERS: usize = 100;

/// A part of an array, a record or a cell.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Slot {
    Element,
    Field(Name),
    Target,
}

/// What can put a value into a slot.
pub(super) enum Source {
    Store(FunctionId, NodeId),
    /// An operand of an allocation.
    Initial(FunctionId, ExprId),
}

/// Something whose value leads to the slot.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holder {
    Expression(ExprId),
    Variable(LocalId),
    /// A parameter that is reached from a caller, so that its other callers do not matter.
    Argument(LocalId),
}

/// The expression that a place in memory is a part of, and which part.
pub(super) fn split_place(function: &Function, place: ExprId) -> Option<(ExprId, Slot)> {
    match &function[place].kind {
        ExprKind::Index(base, _) => Some((*base, Slot::Element)),
        ExprKind::Field(base, field) => Some((*base, Slot::Field(field.name.clone()))),
        ExprKind::DerefPath(base, path) => Some((*base, Slot::Field(path.last()?.name.clone()))),
        ExprKind::Deref(base) => Some((*base, Slot::Target)),
        _ => None,
    }
}

/// What can have filled a slot of `container` by the time that it is read.
pub(super) fn sources(function: AnalyzedFunction, container: ExprId, slot: Slot) -> Vec<Source> {
    let holders = vec![(function.id, Holder::Expression(container))];
    let mut search = Search { file: function.file, slot, holders, sources: Vec::new() };
    for index in 0..MOST_HOLDERS {
        let Some(&(id, holder)) = search.holders.get(index) else { break };
        let function = search.file.function(id);
        match holder {
            Holder::Expression(expr) => search.follow_expression(function, expr),
            Holder::Argument(local) => search.follow_uses(function, local),
            Holder::Variable(local) => {
                search.follow_uses(function, local);
                search.follow_values(function, local);
            }
        }
    }

    // `main` runs once, so a later store of its own counts only if a loop brings it round.
    let span = function[container].span;
    let loops = &function.cfg.loops;
    let around = loops.iter().find(|it| it.span.encloses(span));
    let horizon = around.map_or(span.start, |outermost| outermost.span.end);
    let is_too_late = |source: &Source| match *source {
        Source::Store(id, node) => {
            id == function.id && function.name == "main" && function[node].span.end > horizon
        }
        Source::Initial(..) => false,
    };
    search.sources.retain(|source| !is_too_late(source));
    search.sources
}

struct Search<'a> {
    file: &'a AnalyzedFile,
    slot: Slot,
    /// All that were found, in the order in which they are followed.
    holders: Vec<(FunctionId, Holder)>,
    sources: Vec<Source>,
}

impl Search<'_> {
    fn add(&mut self, function: FunctionId, holder: Holder) {
        if self.holders.len() < MOST_HOLDERS && !self.holders.contains(&(function, holder)) {
            self.holders.push((function, holder));
        }
    }

    fn follow_expression(&mut self, function: AnalyzedFunction, expr: ExprId) {
        let mut part = |slot: Slot, value: ExprId| {
            if slot == self.slot {
                self.sources.push(Source::Initial(function.id, value));
            }
            if !matches!(function[value].kind, ExprKind::Integer(_)) {
                self.add(function.id, Holder::Expression(value));
            }
        };
        match &function[expr].kind {
            ExprKind::Array(elements) => elements.iter().for_each(|&it| part(Slot::Element, it)),
            &ExprKind::Fill(_, value) => part(Slot::Element, value),
            &ExprKind::Alloc(value) => part(Slot::Target, value),
            ExprKind::Record(fields) => {
                fields.iter().for_each(|(field, it)| part(Slot::Field(field.name.clone()), *it));
            }
            &ExprKind::Local(local) => self.add(function.id, Holder::Variable(local)),
            &ExprKind::AddressOf(place) => self.add(function.id, Holder::Expression(place)),
            &ExprKind::Conditional(_, then, otherwise) => {
                self.add(function.id, Holder::Expression(then));
                self.add(function.id, Holder::Expression(otherwise));
            }
            &ExprKind::Call(callee, _) => {
                if let Some(callee) = function.named_by(callee) {
                    self.add(callee.id, Holder::Expression(callee.cfg.returned()));
                }
            }
            _ => {
                if let Some((base, _)) = split_place(&function, expr) {
                    self.add(function.id, Holder::Expression(base));
                }
            }
        }
    }

    /// Follows the stores through a variable, and the calls that it is passed to.
    fn follow_uses(&mut self, function: AnalyzedFunction, local: LocalId) {
        for node in function.cfg.node_ids() {
            let target = function.cfg.target(node);
            let Some((base, slot)) = target.and_then(|it| split_place(&function, it)) else {
                continue;
            };
            if root_of(&function, base) == Some(local) {
                self.sources
                    .extend((slot == self.slot).then_some(Source::Store(function.id, node)));
                if let NodeKind::Assign { value, .. } = function[node].kind {
                    self.add(function.id, Holder::Expression(value));
                }
            }
        }
        for expr in &function.exprs {
            let ExprKind::Call(callee, arguments) = &expr.kind else { continue };
            let Some(callee) = function.named_by(*callee) else { continue };
            for (index, &argument) in arguments.iter().enumerate().take(callee.parameter_count) {
                if root_of(&function, argument) == Some(local) {
                    self.add(callee.id, Holder::Argument(LocalId::new(index)));
                }
            }
        }
    }

    /// Follows what is assigned or passed to a variable.
    fn follow_values(&mut self, function: AnalyzedFunction, local: LocalId) {
        let is_it = |target| function.local_of(target) == Some(local);
        for node in &function.cfg.nodes {
            let value = match node.kind {
                NodeKind::Assign { target, value } if is_it(target) => value,
                NodeKind::ForTest(id) => match function[id].kind {
                    LoopKind::Each { target, array } if is_it(target) => array,
                    _ => continue,
                },
                _ => continue,
            };
            self.add(function.id, Holder::Expression(value));
        }
        if function.is_parameter(local) {
            for call in self.file.analysis.calls_to(function.id) {
                if let ExprKind::Call(_, arguments) =
                    &self.file.program[call.caller][call.expr].kind
                    && let Some(&argument) = arguments.get(local.index())
                {
                    self.add(call.caller, Holder::Expression(argument));
                }
            }
        }
    }
}

/// The `a` of `a[i].next` or `&a`.
fn root_of(function: &Function, mut expr: ExprId) -> Option<LocalId> {
    loop {
        expr = match function[expr].kind {
            ExprKind::Local(local) => return Some(local),
            ExprKind::AddressOf(place) => place,
            _ => split_place(function, expr)?.0,
        };
    }
}
