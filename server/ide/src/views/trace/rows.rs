//! The table of one calling context, in the fullest layout that fits a page.

use tip_analysis::Step;
use tip_lang::{Cfg, LocalId, NodeId};

use crate::recordings::names_in;
use crate::text::excerpt;
use crate::views::iteration::{
    Context, Effect, Entry, Iteration, Moment, State, Visit, mentioned_at,
};
use crate::views::output::{Column, PAGE_WIDTH, Table, wrapped};
use crate::views::spelling::{self, BOTTOM, BRANCHES};

const MOST_WAITING: usize = 8;
const MOST_RELATIONS: usize = 4;

/// The fewest characters that are worth a column of relations.
const ROOM_FOR_RELATIONS: usize = 26;

/// The characters of a statement that the list of changes leaves room for.
const SHORT_STATEMENT: usize = 28;

/// How far a line under a row is indented.
const INDENT: &str = "            ";

/// Where the states go.
#[derive(Clone, Copy)]
enum Layout {
    /// A column for each variable, and one of this width for the relations.
    Columns(usize),
    /// The same, with the relations that changed under their row.
    RelationsBelow,
    /// One column of this width, for what changed. A width of 0 leaves it out.
    Changes(usize),
}

/// One state in the table.
struct Line<'a> {
    /// The cells before those of the state.
    start: [String; 5],
    visit: Visit<'a>,
    part: Part,
}

/// Which state of a step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Outcome,
    Pilot,
    /// That on an edge of a test.
    Edge(usize),
}

/// The table, and a sentence on its layout if that is not the usual one.
pub(super) fn table(iteration: &Iteration, context: &Context) -> (Table, Option<String>) {
    let entries = iteration.entries(context);
    let in_layout = |layout| Rows { iteration, context, layout }.table(&entries);
    let table = in_layout(Layout::RelationsBelow);
    match PAGE_WIDTH.checked_sub(table.width()) {
        Some(room @ ROOM_FOR_RELATIONS..) => return (in_layout(Layout::Columns(room)), None),
        Some(_) => return (table, None),
        None if iteration.has_chosen_variables => return (table, None),
        None => {}
    }
    let room = PAGE_WIDTH.saturating_sub(in_layout(Layout::Changes(0)).width());
    let fact = "A row lists what its statement or its operator changed";
    let remark = iteration.with_advice(fact, "`--variables` gives columns");
    (in_layout(Layout::Changes(room.max(1))), Some(remark))
}

struct Rows<'a> {
    iteration: &'a Iteration<'a>,
    context: &'a Context,
    layout: Layout,
}

impl Rows<'_> {
    fn table(&self, entries: &[Entry]) -> Table {
        let has_worklist = self.context.trace.steps.iter().any(|step| step.worklist.is_some());
        let mut columns = vec![
            Column::number("step"),
            Column::number("line"),
            Column::code("point"),
            Column::words(if has_worklist { "worklist" } else { "component" }),
            Column::words("operator"),
        ];
        let names = self.iteration.variables.iter().map(|&local| self.name(local));
        match self.layout {
            Layout::Changes(_) => columns.push(Column::code("changes")),
            _ => columns.extend(names.chain(["relations".to_owned()]).map(Column::code)),
        }
        let mut table = Table::new(columns);
        for entry in entries {
            match entry {
                Entry::Step(visit) => {
                    visit.announcement.inspect(|sentence| table.add_remark((*sentence).to_owned()));
                    self.lines(*visit).into_iter().for_each(|line| self.add(&mut table, line));
                }
                Entry::Fold(fold) => {
                    table.add_remark(format!("{INDENT}{}", fold.sentence()));
                }
            }
        }
        table
    }

    /// The line of a step, and those of its pilot and of the edges of a test where they say more.
    fn lines<'a>(&self, visit: Visit<'a>) -> Vec<Line<'a>> {
        let (function, step) = (self.iteration.function, visit.now.step);
        let digits = function.cfg.exit().index().to_string().len();
        let phase = if step.descending { "↓ " } else { "" };
        let effect = if visit.effect() == Effect::Transfer { "" } else { visit.label() };
        let start = [
            format!("{phase}{}", visit.number),
            spelling::line(function, step.node).to_string(),
            format!("{:digits$}: {}", step.node.index(), self.statement(step.node)),
            place_in_schedule(step),
            effect.to_owned(),
        ];
        let mut lines = vec![Line { start, visit, part: Part::Outcome }];
        let mut add = |part: Part, label: String| {
            let mut start: [String; 5] = Default::default();
            start[2] = format!("{:digits$}    {label}", "");
            lines.push(Line { start, visit, part });
        };
        if visit.now.pilot().is_some() {
            add(Part::Pilot, "pilot".to_owned());
        }

        let only_edges_changed = visit.previous.is_some_and(|previous| {
            previous.step.before == step.before && previous.step.after != step.after
        });
        let edges_say_more = only_edges_changed || step.after.iter().any(|it| *it != step.before);
        if step.after.len() > 1
            && (step.changed || only_edges_changed || visit.previous.is_none())
            && edges_say_more
        {
            for (slot, branch) in BRANCHES.iter().enumerate() {
                let next = function[step.node].successors[slot].index();
                add(Part::Edge(slot), format!("{branch} → {next}"));
            }
        }
        lines
    }

    fn add(&self, table: &mut Table, line: Line) {
        let (iteration, state, old) = (self.iteration, line.state(), line.old());
        let cells = iteration.variables.iter().map(|&local| line.cell(local));
        let start = line.start.clone().into_iter();
        match self.layout {
            Layout::Columns(width) => {
                add_wrapped(table, start.chain(cells).collect(), &self.relations(&line), width);
            }
            Layout::RelationsBelow => {
                table.add_row(start.chain(cells));
                let news = iteration.relation_news(old.unwrap_or(line.visit.now.before()), state);
                let news = line.starred(spelling::abridged(news, MOST_RELATIONS));
                for text in wrapped(&news, PAGE_WIDTH - 2 * INDENT.len()) {
                    table.add_caption(format!("{INDENT}{INDENT}{text}"));
                }
            }
            Layout::Changes(0) => table.add_row(start),
            Layout::Changes(width) => {
                add_wrapped(table, start.collect(), &self.changes(&line), width)
            }
        }
    }

    /// The first few relations, with the new ones among them.
    fn relations(&self, line: &Line) -> Vec<String> {
        let mut now = self.iteration.relations(line.state());
        let earlier = self.iteration.relations(line.old().unwrap_or(line.state()));
        if now == earlier {
            return spelling::abridged(now, MOST_RELATIONS);
        }
        if now.len() > MOST_RELATIONS {
            now.sort_by_key(|relation| earlier.contains(relation));
        }
        now.extend(now.is_empty().then(|| "none".to_owned()));
        line.starred(spelling::abridged(now, MOST_RELATIONS))
    }

    /// What an operator moved, or what a statement or a test made of the state that it got.
    fn changes(&self, line: &Line) -> Vec<String> {
        let (function, now) = (self.iteration.function, line.visit.now);
        let (node, Some(state)) = (now.step.node, line.state()) else { return vec![BOTTOM.into()] };
        let is_operator =
            !matches!(line.part, Part::Edge(_)) && line.visit.effect() != Effect::Transfer;
        let base = line.old().filter(|_| is_operator).unwrap_or(now.before());
        let (mentioned, target) = (mentioned_at(&function, node), function.cfg.target(node));
        let is_news_of_the_edge = |local| {
            let before = Line { start: Default::default(), part: Part::Outcome, ..*line };
            line.has_changed(local) && !before.has_changed(local)
        };
        let is_listed = |&local: &LocalId| {
            let differs = spelling::cell(Some(state), local) != spelling::cell(base, local);
            match line.part {
                Part::Edge(_) if line.visit.is_at_head() && is_news_of_the_edge(local) => true,
                Part::Edge(_) => differs && mentioned.contains(&local),
                _ if node == Cfg::ENTRY => function.is_parameter(local),
                _ if line.visit.is_at_head() => differs || mentioned.contains(&local),
                _ => differs || target.and_then(|it| function.local_of(it)) == Some(local),
            }
        };
        let listed = self.iteration.variables.iter().copied().filter(is_listed);
        let mut changes: Vec<_> =
            listed.map(|it| format!("{} {}", self.name(it), line.cell(it))).collect();
        if changes.is_empty() || (is_operator && line.visit.is_at_head()) {
            let mut news = self.iteration.relation_news(base, Some(state));
            let is_mentioned = |name: &&str| mentioned.iter().any(|&it| function[it].name == *name);
            news.retain(|it| is_operator || names_in(it).iter().all(is_mentioned));
            let news = spelling::abridged(news, MOST_RELATIONS / 2);
            changes.extend(if is_operator { line.starred(news) } else { news });
        }
        changes
    }

    fn statement(&self, node: NodeId) -> String {
        let text = spelling::point(self.iteration.function, node);
        match (self.layout, text.char_indices().nth(SHORT_STATEMENT)) {
            (Layout::Changes(_), Some((end, _))) => format!("{}…", &text[..end]),
            _ => text,
        }
    }

    fn name(&self, local: LocalId) -> String {
        excerpt(&self.iteration.function[local].name)
    }
}

impl Part {
    fn of(self, moment: Moment<'_>) -> Option<State<'_>> {
        match self {
            Self::Outcome => moment.outcome(),
            Self::Pilot => moment.pilot_or_outcome(),
            Self::Edge(slot) => moment.after(slot),
        }
    }
}

impl<'a> Line<'a> {
    fn state(&self) -> Option<State<'a>> {
        self.part.of(self.visit.now)
    }

    /// The state here after the last step at this point, unless this is the first.
    fn old(&self) -> Option<Option<State<'a>>> {
        Some(self.part.of(self.visit.previous?))
    }

    /// Relations that are news since the last step here, with a star after them.
    fn starred(&self, mut news: Vec<String>) -> Vec<String> {
        news.last_mut().filter(|_| self.old().is_some()).into_iter().for_each(|it| it.push('*'));
        news
    }

    /// The value of a variable, with a star if it has changed.
    fn cell(&self, local: LocalId) -> String {
        spelling::cell(self.state(), local) + if self.has_changed(local) { "*" } else { "" }
    }

    fn has_changed(&self, local: LocalId) -> bool {
        self.old()
            .is_some_and(|old| spelling::cell(old, local) != spelling::cell(self.state(), local))
    }
}

/// Adds a row whose last cell is a list, and more rows for what of that does not fit.
fn add_wrapped(table: &mut Table, cells: Vec<String>, items: &[String], width: usize) {
    let (blanks, mut lines) = (vec![String::new(); cells.len()], wrapped(items, width).into_iter());
    table.add_row(cells.into_iter().chain(lines.next()));
    lines.for_each(|line| table.add_row(blanks.iter().cloned().chain([line])));
}

/// The points that wait after a step, or else the head of the component that it belongs to.
fn place_in_schedule(step: &Step) -> String {
    match &step.worklist {
        Some(waiting) => spelling::worklist(waiting, MOST_WAITING),
        None => step.component.map(|head| format!("({}…)", head.index())).unwrap_or_default(),
    }
}
