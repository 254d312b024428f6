//! What comes out of a call.

use tip_absint::{BitSet, Int, Interval, Lattice, Linear, Numeric, Scalar, Var};
use tip_ir::Symbol;

use super::doubts::Outlook;
use super::input::Input;
use super::needs::Need;
use crate::memory::{
    Copy, Flags, Grouping, How, INPUT_NAMES, Kinds, Location, ObjectId, Operand, Origin, Precision,
    Segment, State, Target, reserved,
};
use crate::plan::Plan;

/// What a call with one input can do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    /// The ways of returning 0 or `null`, and the others. They are apart so that a caller who tests
    /// the result learns about the arguments.
    exits: [Option<Exit>; 2],
    pub(crate) outlook: Outlook,
    /// What would settle some of the doubts, in order.
    pub(crate) needs: Vec<Need>,
    /// The cells of the input that it adds to, and the constants that it compares anything with.
    /// They say how a caller's loop should widen.
    pub(crate) counters: Vec<Location>,
    pub(crate) landmarks: Vec<Int>,
    /// The functions that it or a callee loses track of, in order, each with whether broken text is
    /// to blame. A caller may call them as unknown code, even if a deeper attempt loses none.
    pub(crate) escaped_functions: Vec<(Symbol, bool)>,
}

/// A state on return. It has the result, the arguments, the objects that were passed, with the entry
/// value of each cell that was written, and the objects that the call made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Exit {
    pub(crate) state: State,
    /// The relations of `state`, listed once for all callers.
    pub(crate) relations: Vec<Linear>,
    /// The variables that a relation, a segment or a product mentions.
    related: BitSet,
}

impl From<State> for Exit {
    fn from(mut state: State) -> Self {
        state.understate();
        let relations = state.numbers().relations();
        let objects = state.heap.ids().into_iter().map(|id| state.heap.get(id));
        let segments =
            objects.flat_map(|it| it.cells.iter().flat_map(|it| state.heap.segments(it.1)));
        let variables = (relations.iter().flat_map(Linear::terms).map(|term| term.0))
            .chain(segments.flat_map(Segment::variables))
            .chain(state.products().flat_map(|(_, x, y)| [x, y]));
        let related = variables.map(|variable| variable.0 as usize).collect();
        Self { state, relations, related }
    }
}

impl Exit {
    /// The name of the first object that a call made. An input has fewer.
    pub(crate) const FIRST_FRESH: u32 = INPUT_NAMES;

    /// What a caller sees when the function returns `result`.
    pub(crate) fn state_of(
        plan: &Plan,
        mut state: State,
        result: &Operand,
        is_recursive: bool,
    ) -> Option<State> {
        state.assign(reserved::RESULT, result)?;
        let mut grouping = Grouping::new(0);
        let is_passed = |id: &ObjectId| state.heap.get(*id).flags.contains(Flags::PASSED);
        state.heap.ids().into_iter().take_while(is_passed).for_each(|id| grouping.keep(id));
        let passed = grouping.groups.len();
        let capacities = state.capacities();
        grouping.allow(if is_recursive {
            capacities.recursive_exit_objects
        } else {
            capacities.exit_objects
        });
        grouping.visit(&state, &result.shape, None);
        grouping.visit_reachable(&state);

        let name = |id| match grouping.group_of(id) {
            Some(group) if group >= passed => ObjectId(Self::FIRST_FRESH + (group - passed) as u32),
            Some(_) => id,
            None => ObjectId::UNKNOWN,
        };
        let precision = Precision { domain: plan.settings.domain, ..state.precision };
        let mut copy = Copy::new(&state, precision, &name);
        let inputs = plan.registers.arguments().chain(reserved::CALLERS.map(Var));
        [reserved::RESULT].into_iter().chain(inputs).for_each(|it| copy.variable(it, it));
        let first_cell = reserved::argument(plan.body.parameter_count);
        let mut cells = (first_cell.0..).step_by(2).map(Var);
        for group in &grouping.groups {
            let unpinned = |flags| flags - Flags::PINNED;
            copy.object(group, unpinned, true, |_| cells.next().unwrap_or(reserved::RESULT));
        }
        copy.dependencies(reserved::CALLEES);
        let is_own = |origin: &&Origin| !matches!(origin, Origin::Initial(_));
        let (mut exit, _) = copy.finish(|origin, earlier| match origin {
            Origin::Initial(_) => origin,
            _ => Origin::Write(0, earlier.iter().filter(is_own).count().min(2) as u32),
        })?;
        if state.heap.wrote_escaped {
            exit.heap_mut().wrote_escaped = true;
        }
        Some(exit)
    }

    /// The functions that the result or any object can hold.
    pub(crate) fn functions(&self) -> Vec<Symbol> {
        let (state, mut names) = (&self.state, Vec::new());
        let objects = state.heap.ids().into_iter().map(|id| state.heap.get(id));
        let cells = objects.flat_map(|object| object.cells.iter().map(|cell| cell.1));
        for shape in cells.chain([reserved::RESULT]).flat_map(|cell| state.shapes_in(cell)) {
            names.extend(shape.functions().cloned());
        }
        names
    }

    pub(crate) fn is_related(&self, variable: Var) -> bool {
        self.related.contains(variable.0 as usize)
    }

    /// Both states, with the same variables for the same cells.
    fn beside(&self, other: &State, plan: &Plan) -> Option<(State, State)> {
        let mut own = self.state.clone();
        own.set_thorough(own.precision.is_thorough || other.precision.is_thorough);
        let other = other.numbered_like(&own, plan.body.parameter_count)?;
        Some((own, other))
    }

    fn merge(&self, other: &State, plan: &Plan, how: How<'_>) -> Self {
        self.beside(other, plan)
            .map_or_else(|| self.clone(), |(own, it)| own.merge(&it, how).into())
    }
}

impl Summary {
    /// The summary of a call that may do anything to what it is given, and return anything.
    pub(crate) fn unknown(callee: &Plan, input: &Input) -> Self {
        let (mut state, mut summary, mut escaped) =
            (State::clone(&input.state), Self::default(), Vec::new());
        let objects = state.heap.ids().into_iter().map(|id| Target::Record(id).into());
        let arguments = callee.registers.arguments().filter_map(|it| state.shape(it).cloned());
        for shape in objects.chain(arguments).collect::<Vec<_>>() {
            state.escape(&shape, Kinds::empty(), |name| escaped.push((name.clone(), false)));
        }
        state.heap_mut().wrote_escaped = true;
        if let Some(exit) = Exit::state_of(callee, state, &Operand::unknown(Kinds::empty()), false)
        {
            summary.add(exit, callee);
        }
        summary.add_escapes(escaped);
        summary
    }

    pub(crate) fn exits(&self) -> impl Iterator<Item = &Exit> {
        self.exits.iter().flatten()
    }

    pub(crate) fn add(&mut self, exit: State, plan: &Plan) {
        let is_zero = match exit.kinds_of(reserved::RESULT) {
            Kinds::INTEGER => exit.numbers().range(reserved::RESULT).as_constant() == Some(0),
            kinds => kinds == Kinds::NULL,
        };
        let slot = &mut self.exits[usize::from(!is_zero)];
        *slot = Some(match slot {
            Some(known) => known.merge(&exit, plan, How::Join),
            None => exit.into(),
        });
    }

    /// This summary with the ways of returning that another has too.
    pub(crate) fn with_exits_of(mut self, other: Self, plan: &Plan) -> Self {
        for exit in other.exits.into_iter().flatten() {
            self.add(exit.state, plan);
        }
        self
    }

    pub(crate) fn add_escapes(&mut self, functions: Vec<(Symbol, bool)>) {
        self.escaped_functions.extend(functions);
        self.escaped_functions.sort_unstable();
        self.escaped_functions.dedup();
    }

    /// Whether it returns 0 or 1 without saying when.
    pub(crate) fn is_vague_condition(&self) -> bool {
        self.exits().any(|exit| {
            exit.state.numbers().range(reserved::RESULT).interval() == Interval::BOOLEAN
        })
    }

    /// Keeps the ways of returning that give one of these integers, or that give none.
    pub(crate) fn restrict_result(&mut self, results: Option<Scalar>) {
        for exit in &mut self.exits {
            *exit = exit.take().and_then(|Exit { mut state, .. }| {
                state.restrict(&reserved::RESULT.into(), results?)?;
                Some(state.into())
            });
        }
    }

    /// A summary that covers both, or `None` if this one does.
    pub(crate) fn grown(&self, other: &Self, plan: &Plan, how: How<'_>) -> Option<Self> {
        let exits = [0, 1].map(|index| match (&self.exits[index], &other.exits[index]) {
            (Some(own), Some(other)) => {
                let is_covered = own.beside(&other.state, plan).is_none_or(|it| it.1.leq(&it.0));
                Some(if is_covered { own.clone() } else { own.merge(&other.state, plan, how) })
            }
            (own, other) => own.clone().or_else(|| other.clone()),
        });
        let mut grown = Self { exits, ..Self::default() };
        grown.add_escapes([&*self.escaped_functions, &other.escaped_functions].concat());
        (grown != *self).then_some(grown)
    }
}
