//! `tip/explain`, our own request for what the code of a diagnostic means.

use serde::{Deserialize, Serialize};
use tip_ide::Code;

use crate::explanations::Explanation;

#[derive(Deserialize)]
pub(crate) struct ExplainParams {
    /// Without one, all codes are explained.
    code: Option<String>,
}

#[derive(Serialize)]
pub(crate) struct Explained {
    code: &'static str,
    summary: &'static str,
    markdown: String,
}

pub(crate) fn explain(params: &ExplainParams) -> Vec<Explained> {
    let is_wanted = |code: &Code| params.code.as_ref().is_none_or(|name| name == code.name());
    let all = Code::ALL.into_iter().filter(is_wanted).map(|code| Explained {
        code: code.name(),
        summary: code.summary(),
        markdown: Explanation::of(code).markdown(),
    });
    all.collect()
}
