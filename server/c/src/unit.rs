//! The result: a file with its headers, as typed trees.

use std::sync::Arc;

use crate::history::LATEST;
use crate::position::{Location, Name, Span};
use crate::preprocess::FileRead;
use crate::problem::{Problem, TipComment};
use crate::scope::{Entity, FileScope, Global};
use crate::target::Target;
use crate::tree::{Body, Broken, StaticValue, Tree};
use crate::types::Types;

/// A translation unit. It depends on the texts and the options alone, never on earlier edits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unit {
    /// The machine that it was read for.
    pub target: Target,
    /// The definitions of functions, in order, with those of the headers.
    pub functions: Vec<Function>,
    /// The definitions of variables outside all functions, one for each name.
    pub variables: Vec<Variable>,
    /// The text outside all functions that could not be read. A variable that it mentions may
    /// start with any value, and the address of all that it mentions may be stored anywhere.
    pub broken: Vec<(Location, Broken)>,
    /// What is wrong, in the order of files and positions.
    pub problems: Vec<Problem>,
    /// The `// tip:` comments, in the same order.
    pub comments: Vec<TipComment>,
    /// The files that were read, which a [`FileId`](crate::FileId) indexes.
    pub files: Vec<FileRead>,
    pub(crate) scope: Arc<FileScope>,
}

/// The definition of a function.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Its name. [`Unit::global`] has its type.
    pub name: Name,
    /// All of it. The spans in its body count from the start of this.
    pub location: Location,
    /// Where its name is, counted in the same way.
    pub name_span: Span,
    /// An edit that leaves it equal leaves the same `Arc` here.
    pub body: Arc<Body>,
}

/// The definition of a variable outside all functions.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Its name. [`Unit::global`] has its type.
    pub name: Name,
    /// Its declaration, up to its own end. The spans in its value count from the start of this.
    pub location: Location,
    /// Where its name is, counted in the same way.
    pub name_span: Span,
    /// Its initialiser. Without one it is zero.
    pub value: Option<Arc<StaticValue>>,
}

impl Unit {
    /// What the file's declarations say of a function or a variable. It is `None` for one that is
    /// only declared inside functions, or only by being called.
    pub fn global(&self, name: &str) -> Option<&Global> {
        match self.scope.names.get(name, LATEST)? {
            Entity::Global(global) => Some(global),
            _ => None,
        }
    }

    /// The last definition of a function.
    pub fn function(&self, name: &str) -> Option<&Function> {
        self.functions.iter().rfind(|function| function.name == name)
    }

    /// Answers questions about the types that are declared outside all functions.
    pub fn types(&self) -> Types<'_> {
        Types { target: self.target, of_file: &self.scope.records, local: &[], time: LATEST }
    }

    /// Answers questions about the types in a tree.
    pub fn types_in<'a>(&'a self, tree: &'a Tree) -> Types<'a> {
        Types { local: &tree.records, ..self.types() }
    }
}
