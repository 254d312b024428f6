//! All the bodies of one version of a program.

use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::body::Body;
use crate::ids::{FunctionId, Symbol};

/// A list of bodies that refer to each other by name. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Program {
    bodies: Arc<[Arc<Body>]>,
    linkage: Arc<Linkage>,
}

/// What each name means.
#[derive(Debug, Default)]
struct Linkage {
    names: FxHashMap<Symbol, FunctionId>,
    entry: Option<FunctionId>,
}

impl Program {
    /// A program with these bodies. Where two have one name, it means the first.
    pub fn new(bodies: Vec<Arc<Body>>) -> Self {
        Self::default().revised(bodies)
    }

    /// The next version. A body that equals the one of its name in this version is replaced by
    /// that, so that whoever compares the two versions need only compare pointers.
    pub fn revised(&self, mut bodies: Vec<Arc<Body>>) -> Self {
        let keeps_linkage = bodies.len() == self.bodies.len()
            && bodies.iter().zip(&*self.bodies).all(|(new, old)| links_alike(new, old));
        let linkage =
            if keeps_linkage { Arc::clone(&self.linkage) } else { Arc::new(link(&bodies)) };
        for (id, body) in FunctionId::all(bodies.len()).zip(&mut bodies) {
            let old = if keeps_linkage { Some(id) } else { self.resolve(&body.name) };
            let Some(old) = old.map(|old| self.body(old)) else { continue };
            // A second body of the same name must not become one with the first.
            if !Arc::ptr_eq(old, body) && linkage.names[&body.name] == id && old == body {
                *body = Arc::clone(old);
            }
        }
        Self { bodies: bodies.into(), linkage }
    }

    /// The same program with one more body, which no name means.
    pub fn with_unnamed(&self, body: Arc<Body>) -> (Self, FunctionId) {
        let bodies = self.bodies.iter().cloned().chain([body]).collect();
        (Self { bodies, linkage: Arc::clone(&self.linkage) }, FunctionId::new(self.bodies.len()))
    }

    /// The bodies, indexed by [`FunctionId`].
    pub fn bodies(&self) -> &[Arc<Body>] {
        &self.bodies
    }

    /// One of them.
    pub fn body(&self, id: FunctionId) -> &Arc<Body> {
        &self.bodies[id.index()]
    }

    /// The id of each body, in order.
    pub fn function_ids(&self) -> impl DoubleEndedIterator<Item = FunctionId> + Clone + use<> {
        FunctionId::all(self.bodies.len())
    }

    /// The body that a name means.
    pub fn resolve(&self, name: &str) -> Option<FunctionId> {
        self.linkage.names.get(name).copied()
    }

    /// The body at which runs start.
    pub fn entry(&self) -> Option<FunctionId> {
        self.linkage.entry
    }

    /// Whether two versions are known to have the same names in the same order, each with the same
    /// parameters. It takes constant time.
    pub fn shares_linkage_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.linkage, &other.linkage)
    }
}

fn links_alike(one: &Arc<Body>, other: &Arc<Body>) -> bool {
    Arc::ptr_eq(one, other)
        || (one.name == other.name
            && one.parameter_count == other.parameter_count
            && one.starts_runs == other.starts_runs)
}

fn link(bodies: &[Arc<Body>]) -> Linkage {
    let mut linkage = Linkage::default();
    for (id, body) in FunctionId::all(bodies.len()).zip(bodies) {
        linkage.names.entry(body.name.clone()).or_insert(id);
        if body.starts_runs.is_some() {
            linkage.entry.get_or_insert(id);
        }
    }
    linkage
}

impl Index<FunctionId> for Program {
    type Output = Body;

    #[inline]
    fn index(&self, id: FunctionId) -> &Body {
        self.body(id)
    }
}
