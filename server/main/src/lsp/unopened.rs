//! Answers about a file that the editor has not opened. It is read for each request, and gets no
//! diagnostics.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use tip_ide::{AnalyzedFile, FileAnalyzer, MAX_FILE_SIZE, Program, Settings};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::capabilities::Features;
use super::handlers::View;
use super::revision::{Origin, Revision};
use super::session::on_worker;
use super::uris::file_path;
use crate::files::decode;

/// The program in a file, unless that cannot be read or is too large to analyse.
pub(super) fn read_program(path: &Path) -> Option<Program> {
    let metadata = fs::metadata(path).ok()?;
    if !metadata.is_file() || metadata.len() > MAX_FILE_SIZE as u64 {
        return None;
    }
    Some(Program::parse(&decode(&fs::read(path).ok()?)?))
}

pub(super) async fn view(
    uri: &Url,
    settings: Settings,
    features: Features,
) -> Result<Option<View>> {
    let Some(path) = file_path(uri.as_str()) else { return Ok(None) };
    let Some(program) = on_worker(move || read_program(&path)).await? else { return Ok(None) };
    let text = program.text().clone();
    let revision = Revision::new(uri.clone(), 0, text, Origin::Disk, settings, Arc::default());
    Ok(Some(View::new(revision, program, features)))
}

pub(super) async fn analyzed(
    uri: &Url,
    settings: Settings,
    features: Features,
) -> Result<Option<(View, Arc<AnalyzedFile>)>> {
    let Some(view) = view(uri, settings, features).await? else { return Ok(None) };
    let for_answer = View::new(Arc::clone(&view.revision), view.program.clone(), features);
    let file = view.answer(|view| {
        FileAnalyzer::default().analyze(view.program.clone(), &view.revision.settings, view).ok()
    });
    Ok(file.await?.map(|file| (for_answer, Arc::new(file))))
}
