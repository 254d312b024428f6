//! The settings in force, as text or as the controls of an editor's panel.

use tip_lang::LocalId;

use super::markup::escaped;
use crate::Setting;
use crate::recordings::most_recorded_states;
use crate::views::iteration::Iteration;
use crate::views::spelling;

/// The settings that a panel lets the reader change.
const CONTROLLED: [&str; 4] = ["domain", "solver", "widening", "narrowing"];

/// The most variables that a panel offers.
pub(super) const MOST_CHOICES: usize = 200;

/// A panel offers to record more steps, until it has this many.
const MOST_STEPS: usize = 2400;

/// The items of a list.
pub(super) fn html(iteration: &Iteration, has_controls: bool) -> String {
    let words = spelling::technique(&iteration.function.file.settings);
    let items = words.iter().map(|word| match word.split_once('=') {
        Some((name, value)) if has_controls && CONTROLLED.contains(&name) => menu(name, value),
        _ => escaped(word),
    });
    let mut items: Vec<_> = items.collect();
    if has_controls {
        items.extend(more_steps(iteration));
        items.push(checklist(iteration));
    }
    items.iter().map(|item| format!("<li>{item}</li>")).collect()
}

fn menu(name: &str, value: &str) -> String {
    let mut words = Setting::named(name).map(|setting| (setting.words)()).unwrap_or_default();
    // A value with a number in it, such as `bounded:3`, is not among the words.
    if !words.contains(&value) {
        words.push(value);
    }
    let option = |word: &&str| {
        format!("<option{}>{word}</option>", if *word == value { " selected" } else { "" })
    };
    let options: String = words.iter().map(option).collect();
    format!(
        r#"<label><span>{name}</span><select id="{name}" name="{name}" aria-label="{name}">{options}</select></label>"#
    )
}

/// A button that asks for twice the steps, if some are not recorded.
fn more_steps(iteration: &Iteration) -> Option<String> {
    let cut = iteration.contexts.iter().find(|context| context.is_cut())?;
    let steps = 2 * cut.trace.steps.len();
    let most = MOST_STEPS.min(most_recorded_states(&iteration.function));
    (steps <= most).then(|| format!(r#"<button id="more" value="{steps}">more steps</button>"#))
}

fn checklist(iteration: &Iteration) -> String {
    let locals = iteration.function.locals.iter().enumerate().take(MOST_CHOICES);
    let boxes = locals.map(|(index, local)| {
        let checked =
            if iteration.variables.contains(&LocalId::new(index)) { " checked" } else { "" };
        let name = escaped(&local.name);
        format!(
            r#"<label><input id="variable-{name}" type="checkbox" value="{name}"{checked}>{name}</label>"#
        )
    });
    let boxes: String = boxes.collect();
    format!(r#"<details id="variables"><summary>variables</summary><div>{boxes}</div></details>"#)
}
