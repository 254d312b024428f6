//! Follows the control-flow graph of one call.

use super::places::Place;
use super::{CheckEvent, FaultKind, Frame, Interpreter, Locals, Observer, Outcome, Shown, Value};
use crate::{CheckKind, ExprId, ExprKind, LoopId, LoopKind, NodeId, NodeKind, Span};

impl<'a, O: Observer> Interpreter<'a, O> {
    pub(super) fn run_body(&mut self, frame: &Frame<'a>, mut id: NodeId) -> Outcome<Value> {
        loop {
            let node = &frame.function[id];
            self.tick(frame, node.span)?;
            self.observer.node(frame.id, id);
            let (function, slots) = (frame.function, &self.stack[frame.base..]);
            self.observer.state(frame.id, id, Locals { function, slots, heap: &self.heap });
            let mut successor = 0;
            match node.kind {
                NodeKind::Entry => {}
                NodeKind::Assign { target, value } => {
                    let place = self.place(frame, target)?;
                    let value = self.evaluate_to_keep(frame, value)?;
                    self.assign(frame, id, target, place, value);
                    self.observer.written(frame.id, target, value);
                }
                NodeKind::Increment { target, by, operator } => {
                    let value = self.add_to(frame, id, target, by.into(), operator)?;
                    self.observer.written(frame.id, target, value);
                }
                NodeKind::Output(value) => {
                    let value = self.evaluate(frame, value)?;
                    self.console.output(Shown { value, heap: &self.heap, program: self.program });
                }
                NodeKind::Error(value) => return self.error(frame, id, value),
                NodeKind::Return(value) => return self.evaluate_to_keep(frame, value),
                NodeKind::Broken(_) => return Err(frame.fault(node.span, FaultKind::BrokenCode)),
                NodeKind::Branch(_) | NodeKind::ForTest(_) => {
                    let holds = self.test(frame, id)?;
                    self.observer.branch(frame.id, id, holds);
                    successor = usize::from(!holds);
                }
                NodeKind::ForStart(each) => self.start_for(frame, id, each)?,
                NodeKind::ForStep(each) => {
                    if let LoopKind::Range(range) = frame.function[each].kind
                        && let [_, Value::Integer(step)] = *self.loop_slots(frame, each)
                    {
                        self.add_to(frame, id, range.target, step, range.operator)?;
                    }
                }
            }
            id = node.successors[successor];
        }
    }

    fn test(&mut self, frame: &Frame<'a>, test: NodeId) -> Outcome<bool> {
        let function = frame.function;
        if let Some(id) = function.cfg.loop_headed_by(test) {
            let locals = Locals { function, slots: &self.stack[frame.base..], heap: &self.heap };
            self.observer.loop_head(frame.id, id, locals);
        }
        match function[test].kind {
            NodeKind::Branch(condition) => Ok(self.integer(frame, condition)? != 0),
            NodeKind::ForTest(id) => self.test_for(frame, test, id),
            _ => unreachable!("only these nodes have two successors"),
        }
    }

    /// What a `for` loop keeps between turns: its end and step, or its array and next index.
    fn loop_slots(&mut self, frame: &Frame, id: LoopId) -> &mut [Value] {
        &mut self.stack[frame.base + frame.function.locals.len() + 2 * id.index()..][..2]
    }

    fn start_for(&mut self, frame: &Frame<'a>, node: NodeId, id: LoopId) -> Outcome<()> {
        let kept = match frame.function[id].kind {
            LoopKind::Range(range) => {
                let from = self.integer(frame, range.from)?;
                let to = self.integer(frame, range.to)?;
                let step = range.step.map_or(Ok(1), |step| self.integer(frame, step))?;
                let place = self.place(frame, range.target)?;
                self.assign(frame, node, range.target, place, Value::Integer(from));
                [Value::Integer(to), Value::Integer(step)]
            }
            LoopKind::Each { array, .. } => {
                [Value::Array(self.array(frame, array)?), Value::Integer(0)]
            }
            LoopKind::While => unreachable!("a `while` has no start node"),
        };
        self.loop_slots(frame, id).copy_from_slice(&kept);
        Ok(())
    }

    fn test_for(&mut self, frame: &Frame<'a>, node: NodeId, id: LoopId) -> Outcome<bool> {
        let (target, value) = match (&frame.function[id].kind, &*self.loop_slots(frame, id)) {
            (LoopKind::Range(range), &[Value::Integer(end), _]) => {
                let (_, counter) = self.counter(frame, range.target)?;
                if counter >= end {
                    return Ok(false);
                }
                (range.target, Value::Integer(counter))
            }
            (&LoopKind::Each { target, .. }, &[Value::Array(array), Value::Integer(index)]) => {
                let Some(cell) = array.element(index) else { return Ok(false) };
                self.loop_slots(frame, id)[1] = Value::Integer(index + 1);
                let value = self.keep(frame, self.heap[cell], frame.function[target].span)?;
                let place = self.place(frame, target)?;
                self.assign(frame, node, target, place, value);
                (target, value)
            }
            _ => unreachable!("the start of the loop filled its slots"),
        };
        self.observer.written(frame.id, target, value);
        Ok(true)
    }

    /// Finds a target that must hold an integer, and reads it.
    fn counter(&mut self, frame: &Frame<'a>, target: ExprId) -> Outcome<(Place, i64)> {
        let place = self.place(frame, target)?;
        self.note_variable_read(frame, target);
        match self.load(place) {
            Value::Integer(integer) => Ok((place, integer)),
            other => Err(frame.wrong_kind(target, "an integer", other)),
        }
    }

    fn add_to(
        &mut self,
        frame: &Frame<'a>,
        node: NodeId,
        target: ExprId,
        amount: i64,
        operator: Span,
    ) -> Outcome<Value> {
        let (place, old) = self.counter(frame, target)?;
        let sum = i128::from(old) + i128::from(amount);
        let value = self.check_overflow(frame, sum, frame.function[node].span, operator)?;
        self.assign(frame, node, target, place, value);
        Ok(value)
    }

    fn assign(&mut self, frame: &Frame, node: NodeId, target: ExprId, place: Place, value: Value) {
        self.store(place, value);
        if O::WANTS_DEFINITIONS
            && let ExprKind::Local(local) = frame.function[target].kind
        {
            self.definitions[frame.base + local.index()] = node;
        }
    }

    fn error(&mut self, frame: &Frame<'a>, node: NodeId, value: ExprId) -> Outcome<Value> {
        let value = self.evaluate(frame, value)?;
        let site = frame.function.statement_check(node).expect("`error` is a check");
        let event = CheckEvent::new(CheckKind::Error, site.operator, false);
        self.observer.check(frame.id, event);
        let kind = FaultKind::Error(self.show(value).to_string());
        Err(frame.failed_check(site.span, site.operator, kind))
    }
}
