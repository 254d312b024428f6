//! The net under the memory model: a test of whole states against real runs.
//!
//! A test of results sees only what a program reads, so it finds a stale ghost or segment only if
//! that cell is read in time. The net runs a program, and asks before each node whether a state
//! *covers* the real locals and all the memory that they reach. It is the definition of what a
//! state means, written as a program.
//!
//! | File | Job |
//! |---|---|
//! | `claim`, `claims` | The states that an activation has before each node |
//! | `laws` | The joins and widenings of those, which must cover what they do |
//! | `real` | What a call in progress really holds |
//! | `verdict` | How well a state fits, or why it does not |
//! | `measures` | Whether the numbers and the segments allow the real measures |
//! | `matching` | The search for the abstract object that stands for each real one |
//! | `watcher` | Following a run, and the activations that speak for each call |

mod claim;
mod claims;
mod laws;
mod matching;
mod measures;
mod real;
mod verdict;
mod watcher;

pub use watcher::{Breach, Net, Tally};
