//! New names, other spacing and another order of functions change no verdict.
//!
//! Each program gets one variant with all three. `TIP_PROGRAMS` asks for that many variants in all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use fastrand::Rng;
use rayon::prelude::*;
use tip_analysis::{Analyzer, Settings, Verdict};
use tip_lang::{CheckKind, FunctionId, KEYWORDS, ProblemCode, Program, TokenKind, tokens};

use crate::campaign::seeds;
use crate::{programs_in, public_programs};

/// The names that mean something, at least in some places.
const SPECIAL_NAMES: [&str; 6] = ["main", "assert", "malloc", "poly", "of", "by"];

/// What may stand between two tokens. The comments hold code, to mislead whatever searches text.
const GAPS: [&str; 8] =
    [" ", " ", " ", "   ", "\t", "\n", " /* while (e < i) a[i]++; */ ", " // f(n) { input\n"];

#[test]
fn our_programs_keep_their_verdicts() {
    assert_verdicts_are_kept(&programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests")));
}

#[test]
#[ignore = "needs TIP_CORPUS"]
fn public_programs_keep_their_verdicts() {
    assert_verdicts_are_kept(&public_programs(""));
}

#[test]
fn a_variant_has_other_names_in_the_reverse_order() {
    let program = Program::parse("f(a) { return {b: a}.b; }\nmain() { return f(1); }");
    let variant = Variant::of(&program, &mut Rng::with_seed(0), Renaming::Reversed);
    let [a, b, f] = ["a", "b", "f"].map(|name| variant.names[name].as_str());
    assert!(a > b && b > f && !variant.names.contains_key("main"));
    let words: Vec<&str> = tokens(&variant.text).code().map(|token| token.text).collect();
    assert!(words.concat().contains(&format!("{f}({a}){{return{{{b}:{a}}}.{b};}}")));
}

fn assert_verdicts_are_kept(programs: &[(PathBuf, String)]) {
    let count = programs.len() as u64;
    let outcomes = seeds(count).into_par_iter().map(|seed| {
        let (path, text) = &programs[(seed % count) as usize];
        let is_even = (seed / count).is_multiple_of(2);
        let renaming = if is_even { Renaming::Reversed } else { Renaming::Shuffled };
        compare(text, &mut Rng::with_seed(seed), renaming)
            .map_err(|moved| format!("seed {seed}, {}: {moved}", path.display()))
    });
    let outcomes: Vec<Result<usize, String>> = outcomes.collect();
    let moved: Vec<String> = outcomes.iter().filter_map(|it| it.clone().err()).collect();
    assert!(moved.is_empty(), "\n{}", moved.join("\n\n"));
    let checks: usize = outcomes.iter().flatten().sum();
    println!("{checks} verdicts are kept, in {} variants", outcomes.len());
    assert!(outcomes.len() < 100 || checks > outcomes.len(), "too few checks are compared");
}

/// How many verdicts a variant has kept, or else those that have moved.
fn compare(text: &str, random: &mut Rng, renaming: Renaming) -> Result<usize, String> {
    let original = Program::parse(text);
    // Broken text is repaired by its layout, and of two functions with one name the first counts.
    let depends_on_layout = |code| matches!(code, ProblemCode::Syntax | ProblemCode::Duplicate);
    if original.problems().iter().any(|problem| depends_on_layout(problem.code)) {
        return Ok(0);
    }
    let settings = tip_ide::Settings::default().for_program(&original).analysis;
    let variant = Variant::of(&original, random, renaming);
    let varied = Program::parse(&variant.text);
    assert_eq!(varied.problems().len(), original.problems().len(), "{}", variant.text);
    let (before, after) = (verdicts(&original, &settings), verdicts(&varied, &settings));
    let mut moved = Vec::new();
    for (position, id) in variant.order.iter().enumerate() {
        let (before, after) = (&before[id.index()], &after[position]);
        if before != after {
            moved.push(format!("`{}` had {before:?}\nand has {after:?}", original[*id].name));
        }
    }
    if moved.is_empty() {
        Ok(before.iter().map(Vec::len).sum())
    } else {
        Err(format!("{}\nwith the names {:?}", moved.join("\n"), variant.names))
    }
}

/// By function, in source order.
fn verdicts(program: &Program, settings: &Settings) -> Vec<Vec<(CheckKind, Verdict)>> {
    let analysis = Analyzer::default().analyze(program, settings, &()).unwrap();
    let of_function = |id| analysis.report(id).checks.iter().map(|it| (it.site.kind, it.verdict));
    program.function_ids().map(|id| of_function(id).collect()).collect()
}

/// The alphabetical order of the new names, against that of the old ones.
#[derive(Clone, Copy, PartialEq)]
enum Renaming {
    Reversed,
    Shuffled,
}

struct Variant {
    text: String,
    /// The functions of the original, in the order that they have here.
    order: Vec<FunctionId>,
    /// By old name, whether that is of a local, a function or a field.
    names: BTreeMap<String, String>,
}

impl Variant {
    fn of(program: &Program, random: &mut Rng, renaming: Renaming) -> Self {
        let names = new_names(program, random, renaming);
        let mut order: Vec<FunctionId> = program.function_ids().collect();
        random.shuffle(&mut order);
        let mut text = String::new();
        for &id in &order {
            let mut end = None;
            let source = &program[id].text;
            for token in tokens(source).code() {
                // `--` is two tokens, as in `a--1`, but a decrement has them side by side.
                let may_part = !(token.text == "-" && source[..token.start].ends_with('-'));
                if end != Some(token.start) || (may_part && random.bool()) {
                    text += GAPS[random.usize(..GAPS.len())];
                }
                text += names.get(token.text).map_or(token.text, String::as_str);
                end = Some(token.end());
            }
        }
        Self { text, order, names }
    }
}

fn new_names(program: &Program, random: &mut Rng, renaming: Renaming) -> BTreeMap<String, String> {
    let all_tokens = program.functions().iter().flat_map(|function| tokens(&function.text));
    let mut old: BTreeSet<&str> =
        all_tokens.filter(|it| it.kind == TokenKind::Name).map(|it| it.text).collect();
    old.retain(|name| !SPECIAL_NAMES.contains(name));

    let (mut new, letters) = (BTreeSet::new(), KEYWORDS.concat());
    while new.len() < old.len() {
        let name: String = if random.bool() {
            random.choice(letters.as_bytes()).map(|&it| char::from(it)).into_iter().collect()
        } else {
            (0..random.usize(2..30)).map(|_| random.alphabetic()).collect()
        };
        if !KEYWORDS.contains(&name.as_str()) && !SPECIAL_NAMES.contains(&name.as_str()) {
            new.insert(name);
        }
    }
    let mut new: Vec<String> = new.into_iter().rev().collect();
    if renaming == Renaming::Shuffled {
        random.shuffle(&mut new);
    }
    old.into_iter().map(str::to_owned).zip(new).collect()
}
