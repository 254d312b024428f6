//! What the page says of a step.

use tip_analysis::{Domain, Narrowing, Widening};

use crate::views::iteration::{Context, Effect, Moment, Visit};
use crate::views::spelling;

const MOST_WAITING: usize = 24;

pub(super) fn explanation(visit: &Visit, settings: &tip_analysis::Settings) -> &'static str {
    let details = visit.now.details;
    let has_constraints = settings.domain == Domain::Polyhedra;
    match visit.effect() {
        Effect::Promote if visit.narrows_a_pilot() => {
            "The pilot is stable, so it is narrowed by what flows in, and takes the main state's place."
        }
        Effect::Promote => "The pilot is stable, so it takes the main state's place.",
        Effect::Open => "The state is the same, and an edge that it can take comes into play.",
        Effect::Widen if details.pilot.is_some() && visit.now.pilot().is_none() => {
            "The pilot is widened, but that gives no more than the main state's join."
        }
        Effect::Join if details.seeds.is_some() && !visit.now.step.descending => {
            "The state covers what flows in, and the first result on any thick edge into it."
        }
        Effect::Widen if details.pilot.is_some() => {
            "The main state is only joined. The pilot is widened, and looks ahead."
        }
        Effect::Widen if details.seeds.is_some() => {
            "The head is widened, but stays within the first result."
        }
        Effect::Widen if has_constraints && settings.widening == Widening::Classic => {
            "The constraints that the new state breaks are dropped. An equality may leave some behind."
        }
        Effect::Transfer if details.stage.is_some() && visit.now.step.after.len() > 1 => {
            "Each edge in play keeps the part of the state that takes it. The others stay ⊥."
        }
        Effect::Transfer if details.pilot.is_some() && visit.now.step.after.len() > 1 => {
            "Each edge keeps the part of the state that takes it. The pilot follows the main state."
        }
        Effect::Transfer if visit.now.step.node.index() == 0 => {
            "The parameters get their values, and the variables start at 0."
        }
        Effect::Transfer if visit.now.step.after.len() > 1 => {
            "Each edge keeps the part of the state that takes it."
        }
        Effect::Transfer => "The statement is applied to the state that flows in.",
        Effect::Join if visit.is_at_head() => "The loop head grows to cover what flows in.",
        Effect::Join => "The paths meet, in the least state that covers them all.",
        Effect::Restart => "The loop forgets its invariant, and starts from what enters it.",
        Effect::Widen => match settings.widening {
            Widening::Simple => "Every bound is rounded outward to a threshold.",
            Widening::Thresholds => "A bound that moved jumps to the next threshold, or to ∞.",
            Widening::Classic | Widening::None => "A bound that moved jumps to ∞.",
        },
        Effect::Narrow => match settings.narrowing {
            Narrowing::Classic => "An infinite bound comes back to that of what flows in.",
            _ => "Less flows in than the head holds, so the head shrinks.",
        },
        Effect::NotReached => "Nothing flows in, so the state stays ⊥.",
        Effect::NoChange if !visit.is_at_head() => "What flows in is the same as before.",
        Effect::NoChange if visit.now.step.descending => "The head is narrowed no further.",
        Effect::NoChange => "The head already covers what flows in.",
    }
}

pub(super) fn schedule(context: &Context, Moment { step, details }: Moment) -> String {
    let direction = if step.descending { "descending" } else { "ascending" };
    let phase = match (&details.stage, &details.seeds) {
        (Some(stage), _) if stage.is_opening => {
            format!("stage {}, finding its edges", stage.number)
        }
        (Some(stage), _) => format!("stage {}, {direction}", stage.number),
        (None, Some(_)) => format!("{direction} a second time"),
        (None, None) => direction.to_owned(),
    };
    match &step.worklist {
        Some(waiting) => {
            format!("{phase}, worklist  {}", spelling::worklist(waiting, MOST_WAITING))
        }
        None => format!("{phase}, order  {}", context.order()),
    }
}
