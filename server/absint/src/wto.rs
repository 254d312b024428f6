//! Weak topological orders, after Bourdoncle, "Efficient chaotic iteration strategies with
//! widenings".

use std::fmt;
use std::ops::Range;

/// Gives the successors of a node.
type Successors<'a> = &'a dyn Fn(usize) -> &'a [usize];

/// An order of nodes with nested components, such as `1 (2 3 (4 5) 6) 7`.
///
/// Every edge goes forward, or back to the head of a component that holds its source. So every
/// cycle passes through a head, and widening at the heads is enough.
#[derive(Clone, Debug, Default)]
pub struct Wto {
    nodes: Vec<usize>,
    /// By position: the size of the component that starts there, or 0.
    sizes: Vec<usize>,
    /// By node: its position, or `usize::MAX` if no entry reaches it.
    positions: Vec<usize>,
}

impl Wto {
    pub(crate) fn of(node_count: usize, entries: &[usize], successors: Successors<'_>) -> Self {
        let mut search = Search {
            successors,
            numbers: vec![UNSEEN; node_count],
            count: 0,
            stack: Vec::new(),
            backwards: Vec::with_capacity(node_count),
        };
        for &entry in entries {
            search.visit_unseen(entry);
        }
        let (nodes, sizes): (Vec<usize>, Vec<usize>) = search.backwards.into_iter().rev().unzip();
        let mut positions = vec![usize::MAX; node_count];
        for (position, &node) in nodes.iter().enumerate() {
            positions[node] = position;
        }
        Self { nodes, sizes, positions }
    }

    /// The nodes, in order.
    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// The positions of the component that starts at a position, if one does.
    pub fn component_at(&self, position: usize) -> Option<Range<usize>> {
        let size = *self.sizes.get(position)?;
        (size > 0).then(|| position..position + size)
    }

    /// The strongly connected components in topological order, each with whether it has a cycle.
    pub fn strongly_connected(&self) -> impl Iterator<Item = (&[usize], bool)> {
        let mut position = 0;
        std::iter::from_fn(move || {
            let size = *self.sizes.get(position)?;
            let members = &self.nodes[position..position + size.max(1)];
            position += members.len();
            Some((members, size > 0))
        })
    }

    /// Whether a node is the head of a component.
    pub fn is_head(&self, node: usize) -> bool {
        self.component_at(self.positions[node]).is_some()
    }

    /// The head of the innermost component that holds a node.
    pub fn head_of(&self, node: usize) -> Option<usize> {
        let position = self.positions[node];
        let holds =
            |&start: &usize| self.component_at(start).is_some_and(|c| c.contains(&position));
        (0..self.nodes.len().min(position.saturating_add(1))).rfind(holds).map(|p| self.nodes[p])
    }

    pub(crate) fn position(&self, node: usize) -> usize {
        self.positions[node]
    }
}

impl fmt::Display for Wto {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ends: Vec<usize> = Vec::new();
        for (position, node) in self.nodes.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { " " })?;
            if let Some(component) = self.component_at(position) {
                f.write_str("(")?;
                ends.push(component.end);
            }
            write!(f, "{node}")?;
            while ends.pop_if(|end| *end == position + 1).is_some() {
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}

const UNSEEN: usize = 0;
const PLACED: usize = usize::MAX;

/// Tarjan's search for strongly connected components, run again inside each without its head.
struct Search<'a> {
    successors: Successors<'a>,
    numbers: Vec<usize>,
    count: usize,
    stack: Vec<usize>,
    /// The order from its end, each node with the size of the component that it heads.
    backwards: Vec<(usize, usize)>,
}

impl Search<'_> {
    /// Gives the lowest number on the stack that `node` reaches.
    fn visit_unseen(&mut self, node: usize) -> usize {
        match self.numbers[node] {
            UNSEEN => crate::with_stack(|| self.visit(node)),
            number => number,
        }
    }

    fn visit(&mut self, node: usize) -> usize {
        self.stack.push(node);
        self.count += 1;
        let own = self.count;
        self.numbers[node] = own;
        let lowest = self.visit_successors(node);
        if lowest < own {
            return lowest;
        }
        while let Some(member) = self.stack.pop().filter(|&member| member != node) {
            self.numbers[member] = UNSEEN;
        }
        self.numbers[node] = PLACED;
        let mut size = 0;
        if lowest == own {
            let placed_before = self.backwards.len();
            self.visit_successors(node);
            size = self.backwards.len() - placed_before + 1;
        }
        self.backwards.push((node, size));
        PLACED
    }

    /// The successor that is visited last comes first in the order, so visit them backwards.
    fn visit_successors(&mut self, node: usize) -> usize {
        let successors = (self.successors)(node).iter().rev();
        successors.fold(PLACED, |lowest, &next| lowest.min(self.visit_unseen(next)))
    }
}
