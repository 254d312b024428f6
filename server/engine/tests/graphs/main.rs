//! The engine on bodies that no syntax need show: several returns, irreducible cycles, loops without
//! an exit, unreachable nodes, and nodes in any order.
//!
//! `TIP_PROGRAMS` says how many programs to generate, and `TIP_SEED` is the seed of the first.

mod builder;
mod generator;
mod listing;
mod oracle;
mod proofs;

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use rayon::prelude::*;
use tip_absint::{Domain, Strategy};
use tip_engine::{Analyzer, Settings};

use self::oracle::{Coverage, compare_with_runs};

const DOMAINS: [Domain; 7] = [
    Domain::Full,
    Domain::Interval,
    Domain::Zone,
    Domain::Sign,
    Domain::Congruence,
    Domain::Octagon,
    Domain::Polyhedra,
];

const STRATEGIES: [Strategy; 11] = [
    Strategy::Hybrid,
    Strategy::Restart,
    Strategy::Continue,
    Strategy::Localized,
    Strategy::Recursive,
    Strategy::Iterative,
    Strategy::Worklist,
    Strategy::RoundRobin,
    Strategy::Lookahead,
    Strategy::Guided,
    Strategy::HalbwachsHenry,
];

#[test]
fn runs_of_any_graph_stay_within_the_report() {
    let first = from_environment("TIP_SEED", 0);
    let seeds = first..first + from_environment("TIP_PROGRAMS", 200);
    let outcomes: Vec<Result<Coverage, String>> = seeds.into_par_iter().map(examine).collect();
    let lies: Vec<&String> = outcomes.iter().filter_map(|it| it.as_ref().err()).collect();
    if let Some(shortest) = lies.iter().min_by_key(|lie| lie.len()) {
        let headlines: Vec<&str> = lies.iter().filter_map(|lie| lie.lines().next()).collect();
        panic!("{}\n\nThe shortest is {shortest}", headlines.join("\n"));
    }

    let mut total = Coverage::default();
    outcomes.iter().flatten().for_each(|coverage| total.add(coverage));
    println!("{total:?}");
    // A few programs, as when one seed is repeated, need not show everything.
    if outcomes.len() >= 100 {
        assert!(4 * total.returned_runs > total.runs, "most runs are stopped");
        assert!(total.bounded_values > 10 * total.runs, "too few values have bounds");
        assert!(total.proved_checks > total.runs, "too few checks are proved");
        assert!(20 * total.failed_checks > total.runs, "too few checks fail");
        assert!(total.relations > 0 && total.executed_functions > 0, "too little is compared");
    }
}

/// Analyses one program in three ways, and holds each result against its runs.
fn examine(seed: u64) -> Result<Coverage, String> {
    let (program, mut random) = (generator::program(seed), Rng::with_seed(seed));
    let other = Settings {
        domain: DOMAINS[random.usize(..DOMAINS.len())],
        strategy: STRATEGIES[random.usize(..STRATEGIES.len())],
        ..Settings::default()
    };
    let ways = [
        ("by default".to_owned(), Analyzer::default(), Settings::default()),
        ("without execution".to_owned(), Analyzer::without_execution(), Settings::default()),
        (format!("with {:?} and {:?}", other.domain, other.strategy), Analyzer::default(), other),
    ];
    let mut coverage = Coverage::default();
    for (way, mut analyzer, settings) in ways {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let analysis = analyzer.analyze(&program, &settings, &()).unwrap();
            compare_with_runs(&program, &analysis, seed, &mut coverage)?;
            match program.function_ids().find(|&id| !analysis.report(id).is_post_fixpoint()) {
                Some(id) => Err(format!("`{}` is at no post-fixpoint", program[id].name)),
                None => Ok(()),
            }
        }));
        if let Err(lie) = outcome.unwrap_or_else(|_| Err("a panic".to_owned())) {
            return Err(format!("seed {seed}, {way}: {lie}\n{}", listing::program(&program)));
        }
    }
    Ok(coverage)
}

fn from_environment(name: &str, default: u64) -> u64 {
    let parse = |value: String| value.parse().unwrap_or_else(|_| panic!("{name} is no number"));
    std::env::var(name).map_or(default, parse)
}
