//! Completion and signature help.

use tip_ide::navigation::{self, CompletionKind, DirectiveCompletions, NameKind, SignatureHelp};
use tower_lsp::lsp_types as lsp;

use super::View;

pub(crate) fn completion(
    view: &View,
    at: lsp::Position,
    context: Option<lsp::CompletionContext>,
) -> Option<lsp::CompletionResponse> {
    let offset = view.positions().offset(at);
    if let Some(in_comment) = navigation::directive_completions(&view.program, offset) {
        return Some(directive_items(view, in_comment).into());
    }
    let mut all = navigation::completions(&view.program, offset);
    // An assignment, or the second dot of `0..n`, is no reason to open a menu.
    if context.is_some_and(|it| it.trigger_character.is_some()) {
        all.retain(|it| it.kind == CompletionKind::Name(NameKind::Field));
    }
    let items = all.into_iter().map(|completion| {
        let (rank, kind) = match completion.kind {
            CompletionKind::Name(NameKind::Field) => (0, lsp::CompletionItemKind::FIELD),
            CompletionKind::Name(NameKind::Function) => (1, lsp::CompletionItemKind::FUNCTION),
            CompletionKind::Name(_) => (0, lsp::CompletionItemKind::VARIABLE),
            // A new line follows it, so a name that starts with `else` must not be chosen instead.
            CompletionKind::Keyword if completion.label == "else" => {
                (0, lsp::CompletionItemKind::KEYWORD)
            }
            CompletionKind::Keyword => (2, lsp::CompletionItemKind::KEYWORD),
        };
        lsp::CompletionItem {
            sort_text: Some(format!("{rank}{}", completion.label)),
            label: completion.label,
            kind: Some(kind),
            detail: completion.detail,
            ..Default::default()
        }
    });
    Some(items.collect::<Vec<_>>().into())
}

fn directive_items(view: &View, completions: DirectiveCompletions) -> Vec<lsp::CompletionItem> {
    let typed = view.positions().range(&completions.typed);
    let items = completions.words.into_iter().enumerate().map(|(rank, (word, meaning))| {
        lsp::CompletionItem {
            text_edit: Some(lsp::TextEdit::new(typed, word.clone()).into()),
            // Without this, Neovim would offer an item that has an edit whatever is typed.
            filter_text: Some(word.clone()),
            label: word,
            kind: Some(match meaning {
                Some(_) => lsp::CompletionItemKind::PROPERTY,
                None if view.features.enum_member_completions => {
                    lsp::CompletionItemKind::ENUM_MEMBER
                }
                None => lsp::CompletionItemKind::VALUE,
            }),
            detail: meaning.map(str::to_owned),
            sort_text: Some(format!("{rank:02}")),
            ..Default::default()
        }
    });
    items.collect()
}

pub(crate) fn signature_help(view: &View, at: lsp::Position) -> Option<lsp::SignatureHelp> {
    let SignatureHelp { signature, argument } =
        navigation::signature_help(&view.program, view.positions().offset(at))?;
    let parameters = signature.parameters.iter().map(|range| lsp::ParameterInformation {
        label: if view.features.parameter_offsets {
            lsp::ParameterLabel::LabelOffsets([range.start as u32, range.end as u32])
        } else {
            lsp::ParameterLabel::Simple(signature.label[range.clone()].to_owned())
        },
        documentation: None,
    });
    let information = lsp::SignatureInformation {
        parameters: Some(parameters.collect()),
        label: signature.label,
        documentation: None,
        active_parameter: None,
    };
    Some(lsp::SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some(argument as u32),
    })
}
