//! Quick fixes: as code actions, or as commands for a client that knows only those.

use tip_ide::{AnalyzedFile, Cancelled, Diagnostic, Fix, TextRange, line_range};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types as lsp;

use super::{View, diagnostics};

/// The command whose one argument is the edit to apply.
pub(crate) const APPLY_FIX: &str = "tip-lsp.applyFix";

/// The most diagnostics of other lines whose fixes are tried for one request.
const MOST_FROM_ELSEWHERE: usize = 4;

pub(crate) fn code_actions(
    view: &View,
    file: &AnalyzedFile,
    params: &lsp::CodeActionParams,
) -> Option<lsp::CodeActionResponse> {
    let is_quick_fix = |kind: &lsp::CodeActionKind| matches!(kind.as_str(), "" | "quickfix");
    let is_wanted = params.context.only.as_ref().is_none_or(|kinds| kinds.iter().any(is_quick_fix));
    if !is_wanted || !(view.features.code_action_literals || view.features.applies_edits) {
        return Some(Vec::new());
    }
    let range = view.positions().offsets(params.range);
    let diagnostics = diagnostics::current(view, file);
    let mut fixes = file.fixes(range.clone(), &diagnostics, view).ok()?;
    // An editor that asks at every move of the cursor gets only what is under it.
    let is_automatic = params.context.trigger_kind == Some(lsp::CodeActionTriggerKind::AUTOMATIC);
    if fixes.is_empty() && !is_automatic {
        fixes = fixes_on_lines(view, file, &diagnostics, &range).ok()?;
    }
    Some(fixes.into_iter().enumerate().map(|(index, fix)| convert(view, fix, index == 0)).collect())
}

/// The fixes for the diagnostics on the lines of a range. Then those that would edit these lines
/// for a diagnostic elsewhere, as a loop's test is edited for an access in its body.
fn fixes_on_lines(
    view: &View,
    file: &AnalyzedFile,
    diagnostics: &[Diagnostic],
    range: &TextRange,
) -> std::result::Result<Vec<Fix>, Cancelled> {
    let text = view.program.text();
    let line_at = |offset| line_range(text, text.byte_to_line(offset));
    let lines = line_at(range.start).start..line_at(range.end).end;
    let is_here = |range: &TextRange| range.start <= lines.end && lines.start <= range.end;

    let mut fixes = file.fixes(lines.clone(), diagnostics, view)?;
    let points_here = |it: &&Diagnostic| it.related.iter().any(|related| is_here(&related.range));
    let elsewhere = diagnostics.iter().filter(|it| !is_here(&it.range)).filter(points_here);
    for diagnostic in elsewhere.take(MOST_FROM_ELSEWHERE) {
        for fix in file.fixes(diagnostic.range.clone(), std::slice::from_ref(diagnostic), view)? {
            if is_here(&fix.edit.range) && !fixes.iter().any(|known| known.edit == fix.edit) {
                fixes.push(fix);
            }
        }
    }
    Ok(fixes)
}

fn convert(view: &View, fix: Fix, is_first: bool) -> lsp::CodeActionOrCommand {
    let edit = lsp::TextEdit::new(view.positions().range(&fix.edit.range), fix.edit.text);
    let edit = view.workspace_edit(vec![edit]);
    if !view.features.code_action_literals {
        let arguments = Some(vec![serde_json::json!(edit)]);
        return lsp::Command::new(fix.edit.title, APPLY_FIX.to_owned(), arguments).into();
    }
    let action = lsp::CodeAction {
        title: fix.edit.title,
        kind: Some(lsp::CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostics::convert(view, fix.diagnostic)]),
        edit: Some(edit),
        is_preferred: view.features.preferred_code_actions.then_some(is_first && fix.is_repair),
        ..Default::default()
    };
    action.into()
}

pub(crate) fn edit_of_command(mut params: lsp::ExecuteCommandParams) -> Result<lsp::WorkspaceEdit> {
    let argument = params.arguments.pop().filter(|_| params.command == APPLY_FIX);
    argument
        .and_then(|argument| serde_json::from_value(argument).ok())
        .ok_or_else(|| Error::invalid_params(format!("expected `{APPLY_FIX}` with an edit")))
}
