//! All the judges, on the `.c` files that `cc` accepts in a folder:
//!
//! ```text
//! TIP_C_FILES=folder cargo test -p tip-c corpus -- --ignored --nocapture
//! ```
//!
//! `TIP_C_FLAGS` adds flags such as `-I`, and `TIP_C_EVERY=10` takes one file in ten.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tip_c::{Document, Files, Options, Sources, Unit, preprocess};

use crate::compiler::{compile, has_clang, run};
use crate::files::Disk;
use crate::probes::with_probes;
use crate::tokens::{difference, float_limits};
use crate::{clang, invariants};

/// The least share of cases that each measure must pass.
const WANTED: f64 = 0.99;

#[test]
#[ignore = "needs TIP_C_FILES"]
fn a_folder_of_programs() {
    let folder = env::var("TIP_C_FILES").expect("TIP_C_FILES names a folder");
    let flags = env::var("TIP_C_FLAGS").unwrap_or_default();
    let every = env::var("TIP_C_EVERY").map_or(1, |number| number.parse().unwrap());
    let mut options = Options::default();
    let flags: Vec<&str> = flags.split_whitespace().collect();
    options.add_flags(&flags, Path::new("")).unwrap();
    let (sources, has_clang) = (Arc::new(Sources::new(Disk)), has_clang());
    let mut harness = Harness { flags, options, sources, has_clang, scores: BTreeMap::new() };
    for path in c_files(Path::new(&folder)).iter().step_by(every) {
        harness.judge(path.to_str().unwrap());
    }
    assert!(!harness.scores.is_empty(), "`cc` accepts no file in {folder}");
    for (measure, (passed, all)) in &harness.scores {
        println!("{passed} of {all} {measure}");
    }
    assert!(harness.scores.values().all(|&(passed, all)| passed as f64 >= WANTED * all as f64));
}

fn c_files(folder: &Path) -> Vec<PathBuf> {
    let mut entries = Disk.list(folder);
    entries.sort();
    let within = |path: PathBuf| match path.extension() {
        Some(extension) if extension == "c" => vec![path],
        _ => c_files(&path),
    };
    entries.into_iter().flat_map(within).collect()
}

struct Harness<'a> {
    flags: Vec<&'a str>,
    options: Options,
    sources: Arc<Sources>,
    has_clang: bool,
    scores: BTreeMap<&'static str, (usize, usize)>,
}

impl Harness<'_> {
    fn judge(&mut self, path: &str) {
        let with = |more: &[&str]| run("cc", &[&self.flags, more, &[path]].concat());
        let limits: Vec<String> =
            float_limits().iter().map(|(name, text)| format!("-D{name}={text}")).collect();
        let expand: Vec<&str> = limits.iter().map(String::as_str).chain(["-E", "-P"]).collect();
        let (Ok(_), Ok(expanded)) = (with(&["-fsyntax-only"]), with(&expand)) else { return };
        let text = std::fs::read(path).unwrap();
        let stand_ins = Options { only_stand_in_headers: true, ..self.options.clone() };
        for (measure, options) in
            [("files read", self.options.clone()), ("files read with our headers", stand_ins)]
        {
            let unit = self.open(path, &text, options);
            self.score(measure, 1, path, complaint(&unit));
        }

        let as_a_compiler = Options { expand_library_macros: true, ..self.options.clone() };
        let ours = preprocess(Path::new(path), &text, &as_a_compiler, &self.sources);
        self.score("files with the tokens of cc", 1, path, difference(&ours, &expanded));

        // Without macros, every expression has a text of its own.
        let unit = self.open(path, &expanded, Options::default());
        let (probed, count) = with_probes(&unit);
        let errors =
            compile("cc", &["-fsyntax-only", "-fpreprocessed"], &probed).err().unwrap_or_default();
        let lines: Vec<&str> = errors.lines().collect();
        let errors =
            lines.windows(2).filter(|pair| pair[0].contains("error: ")).map(|pair| pair.join("\n"));
        self.score("types, sizes, offsets and constants that cc confirms", count, path, errors);

        let dump = ["-fsyntax-only", "-fno-color-diagnostics", "-Xclang", "-ast-dump"];
        if self.has_clang
            && let Ok(expanded) = run("clang", &[&self.flags[..], &["-E", "-P", path]].concat())
            && let Ok(dump) = compile("clang", &dump, &expanded)
        {
            let unit = self.open(path, &expanded, Options::default());
            let (count, missing) = clang::compare(&unit, &String::from_utf8_lossy(&dump));
            self.score("operations with the conversions of clang", count, path, missing);
        }
    }

    fn open(&self, path: &str, text: &[u8], options: Options) -> Arc<Unit> {
        let unit = Document::new(Path::new(path), options, self.sources.clone()).update(text);
        invariants::check(&unit);
        unit
    }

    fn score(
        &mut self,
        measure: &'static str,
        cases: usize,
        path: &str,
        failures: impl IntoIterator<Item = String>,
    ) {
        let failures: Vec<String> = failures.into_iter().collect();
        if let Some(first) = failures.first() {
            println!("{path}: not among the {measure}:\n{first}");
        }
        let (passed, all) = self.scores.entry(measure).or_default();
        *passed += cases.saturating_sub(failures.len());
        *all += cases;
    }
}

/// The first problem of a unit, with its file and line.
pub(crate) fn complaint(unit: &Unit) -> Option<String> {
    let problem = unit.problems.first()?;
    let file = &unit.files[problem.location.file.index()];
    let line = file.text[..problem.location.span.start as usize].split(|&b| b == b'\n').count();
    Some(format!("{}:{line}: {}", file.path.display(), problem.message))
}
