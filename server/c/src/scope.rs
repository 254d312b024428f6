//! What names stand for.

use rustc_hash::FxHashMap;

use crate::history::{History, Time};
use crate::ids::{LabelId, LocalId};
use crate::position::Name;
use crate::target::IntKind;
use crate::types::{Record, Type};

/// A function or a variable with linkage: all that its declarations say together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Global {
    /// Its type.
    pub ty: Type,
    /// What its storage classes and attributes say.
    pub traits: Traits,
}

/// What is said of a [`Global`] beside its type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    /// `static`: no other file can name it.
    pub is_static: bool,
    /// `inline`.
    pub is_inline: bool,
    /// `_Thread_local`.
    pub is_thread_local: bool,
    /// `_Noreturn`.
    pub never_returns: bool,
    /// It can return again after a jump, as `setjmp` does.
    pub returns_twice: bool,
    /// It is called before or after `main`, as a constructor or a destructor.
    pub runs_outside_main: bool,
    /// Another file may replace its definition.
    pub is_weak: bool,
    /// The symbol that an `asm` label or an `alias` makes it stand for.
    pub symbol: Option<Name>,
    /// The alignment that it asks for.
    pub alignment: Option<u64>,
}

impl Traits {
    pub(crate) fn add(&mut self, other: &Self) {
        self.is_static |= other.is_static;
        self.is_inline |= other.is_inline;
        self.is_thread_local |= other.is_thread_local;
        self.never_returns |= other.never_returns;
        self.returns_twice |= other.returns_twice;
        self.runs_outside_main |= other.runs_outside_main;
        self.is_weak |= other.is_weak;
        self.alignment = self.alignment.max(other.alignment);
        self.symbol = other.symbol.clone().or(self.symbol.take());
    }
}

/// What an ordinary identifier stands for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entity {
    Local(LocalId),
    Global(Global),
    Typedef(Type),
    Enumerator(i128, IntKind),
    /// It occurs in broken text, which may have declared it. Its uses get no message.
    Unknown,
}

/// The names outside all functions. It holds no position, and no function's body changes it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FileScope {
    pub(crate) names: History<Entity>,
    /// The types that `struct x`, `union x` and `enum x` name.
    pub(crate) tags: History<Type>,
    pub(crate) records: Vec<Record>,
    pub(crate) time: Time,
}

impl FileScope {
    /// The time of a new change.
    pub(crate) fn tick(&mut self) -> Time {
        self.time += 1;
        self.time
    }
}

/// The names of a block, or of a list of parameters.
#[derive(Debug, Default)]
pub(crate) struct BlockScope {
    pub(crate) names: FxHashMap<Name, Entity>,
    pub(crate) tags: FxHashMap<Name, Type>,
    pub(crate) labels: FxHashMap<Name, LabelId>,
}
