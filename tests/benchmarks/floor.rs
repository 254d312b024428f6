//! Times tree-sitter alone on the TIP text, which no answer of ours can beat.

use std::time::Instant;

use tree_sitter::{InputEdit, Parser, Point, Tree};

use crate::Result;
use crate::measure::Budget;
use crate::programs::{Program, Random};
use crate::results::Times;

pub(crate) fn parse(program: &Program, budget: Budget) -> Result<Times> {
    let mut parser = parser()?;
    let mut seconds = Vec::new();
    for _ in budget.rounds() {
        let started = Instant::now();
        let _tree = parse_cleanly(&mut parser, program.text.as_bytes(), None)?;
        seconds.push(started.elapsed().as_secs_f64());
    }
    Ok(Times::new(seconds).ok_or("no parse")?)
}

/// Changes the first digit of one constant after another, and parses again each time.
pub(crate) fn reparse(program: &Program, budget: Budget) -> Result<Times> {
    let mut line_starts = vec![0];
    line_starts.extend(program.text.match_indices('\n').map(|(offset, _)| offset + 1));
    let (mut parser, mut text) = (parser()?, program.text.clone().into_bytes());
    let mut tree = parse_cleanly(&mut parser, &text, None)?;
    let (mut random, mut seconds) = (Random(1), Vec::new());
    for _ in budget.rounds() {
        let site = random.pick(&program.sites);
        let offset = line_starts[site.line] + site.column;
        text[offset] = if text[offset] == b'9' { b'1' } else { text[offset] + 1 };
        let end = Point::new(site.line, site.column + 1);

        let started = Instant::now();
        tree.edit(&InputEdit {
            start_byte: offset,
            old_end_byte: offset + 1,
            new_end_byte: offset + 1,
            start_position: Point::new(site.line, site.column),
            old_end_position: end,
            new_end_position: end,
        });
        tree = parse_cleanly(&mut parser, &text, Some(&tree))?;
        seconds.push(started.elapsed().as_secs_f64());
    }
    Ok(Times::new(seconds).ok_or("no reparse")?)
}

fn parser() -> Result<Parser> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_tip::LANGUAGE.into())?;
    Ok(parser)
}

fn parse_cleanly(parser: &mut Parser, text: &[u8], old: Option<&Tree>) -> Result<Tree> {
    let tree = parser.parse(text, old).filter(|tree| !tree.root_node().has_error());
    Ok(tree.ok_or("the program has a syntax error")?)
}
