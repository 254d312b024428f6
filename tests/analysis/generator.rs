//! Random programs that mostly run for a while: they keep to types, and guard many accesses.
//! They alias, recurse, pass functions, copy records, and now and then break their own types.

use std::fmt::Write;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Array,
    Matrix,
    Pointer,
    Record,
    RecordPointer,
    Records,
    Function,
}
use Type::{Array, Function, Integer, Matrix, Pointer, Record, RecordPointer, Records};

/// Each type with its variables and a value to start from, in an order in which those can run.
const TYPES: [(Type, &[&str], &str); 8] = [
    (Integer, &["i", "j", "n", "x"], "input"),
    (Array, &["a", "b"], "[4 of 1]"),
    (Matrix, &["m"], "[2 of [3 of 0]]"),
    (Pointer, &["p", "q"], "alloc 2"),
    (Record, &["r", "s"], "{f: 1, g: 2, d: [3 of 1], inner: {f: 0, g: 3}, next: null}"),
    (RecordPointer, &["u"], "alloc {f: 2, g: 0, d: [1, 2], inner: {f: 1, g: 1}, next: null}"),
    (Records, &["v"], "[2 of {f: 0, g: 1, d: [2], inner: {f: 2, g: 2}, next: null}]"),
    (Function, &["h"], "twice"),
];

struct Signature {
    parameters: Vec<(Type, &'static str)>,
    result: Type,
}

struct Generator {
    random: Rng,
    /// The types that this program uses. Fewer make it likelier that two statements interact.
    types: Vec<Type>,
    functions: Vec<Signature>,
    current: usize,
    /// Most programs are small, since a mistake of the analysis seldom needs a large one to show.
    is_large: bool,
    /// Whether `&` may be applied to variables in the current function.
    takes_addresses: bool,
    text: String,
}

/// The program of a seed.
pub(crate) fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let is_large = random.u8(..25) == 0;
    let types = TYPES
        .iter()
        .map(|it| it.0)
        .filter(|&it| it == Integer || random.u8(..10) < if it == Array { 8 } else { 4 })
        .collect();
    let mut generator = Generator {
        random,
        types,
        functions: Vec::new(),
        current: 0,
        is_large,
        takes_addresses: false,
        text: String::new(),
    };
    for _ in 0..generator.random.usize(..if is_large { 4 } else { 3 }) {
        let signature = generator.signature();
        generator.functions.push(signature);
    }
    generator.functions.push(Signature { parameters: vec![(Integer, "n")], result: Integer });
    (0..generator.functions.len()).for_each(|index| generator.function(index));
    if generator.uses(Function) {
        generator.text +=
            "twice(x) { return 2 * x; }\nclamp(x) { return x < 0 ? 0 : x > 3 ? 3 : x; }\n";
    }
    generator.text
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn uses(&self, of: Type) -> bool {
        self.types.contains(&of)
    }

    fn any_type(&mut self) -> Type {
        if self.chance(40) { Integer } else { self.pick(&self.types.clone()) }
    }

    fn variable(&mut self, of: Type) -> &'static str {
        self.pick(TYPES[of as usize].1)
    }

    fn signature(&mut self) -> Signature {
        let mut parameters = vec![(Integer, "n")];
        for _ in 0..self.random.usize(..4) {
            let of = self.any_type();
            let parameter = (of, self.variable(of));
            parameters.extend((!parameters.contains(&parameter)).then_some(parameter));
        }
        Signature { parameters, result: self.any_type() }
    }

    fn function(&mut self, index: usize) {
        (self.current, self.takes_addresses) = (index, self.chance(35));
        let is_main = index + 1 == self.functions.len();
        let name = if is_main { "main".to_owned() } else { format!("f{index}") };
        let parameters: Vec<&str> =
            self.functions[index].parameters.iter().map(|it| it.1).collect();
        let used = TYPES.iter().filter(|it| self.uses(it.0));
        let all =
            used.flat_map(|&(of, names, start)| names.iter().map(move |&name| (of, name, start)));
        let locals: Vec<_> = all.filter(|it| !parameters.contains(&it.1)).collect();
        let names: Vec<&str> = locals.iter().map(|it| it.1).collect();
        writeln!(self.text, "{name}({}) {{", parameters.join(", ")).unwrap();
        if !names.is_empty() {
            writeln!(self.text, "var {};", names.join(", ")).unwrap();
        }
        for (of, name, start) in locals {
            let value = match of {
                Integer if self.chance(15) => continue,
                Integer if self.chance(60) => self.random.i8(0..4).to_string(),
                Array if self.chance(50) => format!("[n < 1 ? 1 : n of {}]", self.random.i8(0..3)),
                _ => start.to_owned(),
            };
            writeln!(self.text, "{name} = {value};").unwrap();
        }
        if self.chance(25) {
            self.text += "if (n < 1) n = 1;\n";
        }
        for _ in 0..self.random.usize(2..if self.is_large { 7 } else { 5 }) {
            self.statement(if self.is_large { 3 } else { 2 });
            self.probe();
        }
        let result = self.value(self.functions[index].result, 2);
        writeln!(self.text, "return {result};\n}}").unwrap();
    }

    /// Reads what the variables lead to, so that a wrong idea of the heap shows at once.
    fn probe(&mut self) {
        let probes = [
            (Array, "output #a > 0 ? a[#a - 1] : 0; output #b > 0 ? b[0] : 0;"),
            (Matrix, "output #m > 0 ? m[#m - 1] : 0;"),
            (Pointer, "output *p; output *q;"),
            (Record, "output r.f; output s.f; output r.inner.g; output s.d;"),
            (RecordPointer, "output u == null ? 0 : (*u).f;"),
            (Records, "output #v > 0 ? v[0].f : 0;"),
        ];
        for (of, probe) in probes {
            if self.uses(of) && self.chance(50) {
                writeln!(self.text, "{probe}").unwrap();
            }
        }
    }

    fn block(&mut self, header: &str, depth: u32, last: &str) {
        writeln!(self.text, "{header} {{").unwrap();
        for _ in 0..self.random.usize(1..4) {
            self.statement(depth - 1);
        }
        writeln!(self.text, "{last}}}").unwrap();
    }

    fn statement(&mut self, depth: u32) {
        let counter = self.variable(Integer);
        match self.random.u8(..if depth == 0 { 12 } else { 20 }) {
            0..8 => {
                let of = self.any_type();
                let stored = if self.chance(2) { self.any_type() } else { of };
                let (place, value) = (self.place(of, 2), self.value(stored, 2));
                writeln!(self.text, "{place} = {value};").unwrap();
            }
            8 | 9 => {
                let (place, step) = (self.place(Integer, 2), self.pick(&["++", "++", "--"]));
                writeln!(self.text, "{place}{step};").unwrap();
            }
            10 if self.chance(15) => {
                let condition = self.condition(1);
                writeln!(self.text, "if ({condition}) error {counter};").unwrap();
            }
            10 | 11 => {
                let of = self.any_type();
                let value = self.call(of, 2).unwrap_or_else(|| self.value(of, 3));
                writeln!(self.text, "output {value};").unwrap();
            }
            12..15 => {
                let header = format!("if ({})", self.condition(2));
                self.block(&header, depth, "");
                if self.chance(50) {
                    self.block("else", depth, "");
                }
            }
            15 | 16 => {
                let (test, end) = (self.pick(&["<", "<", "<=", "!="]), self.bound());
                let more = if self.chance(30) {
                    format!(" and ({})", self.condition(1))
                } else {
                    String::new()
                };
                let header = if self.chance(20) {
                    "while (input)".to_owned()
                } else {
                    format!("while ({counter} {test} {end}{more})")
                };
                if self.chance(60) {
                    writeln!(self.text, "{counter} = 0;").unwrap();
                }
                let last = format!("{}{counter}++;\n", self.fill(counter));
                self.block(&header, depth, &last);
            }
            17 | 18 => {
                let target =
                    if self.chance(5) { self.place(Integer, 1) } else { counter.to_owned() };
                let from = if self.chance(70) { "0".to_owned() } else { self.value(Integer, 1) };
                let (end, step) = (self.bound(), self.pick(&["", "", "", " by 2", " by j"]));
                let last = self.fill(counter);
                self.block(&format!("for ({target} : {from} .. {end}{step})"), depth, &last);
            }
            _ => {
                let choices =
                    [(Integer, Array), (Integer, Array), (Array, Matrix), (Record, Records)];
                let (element, array) =
                    Some(self.pick(&choices)).filter(|it| self.uses(it.0)).unwrap_or(choices[0]);
                let header = format!("for ({} : {})", self.variable(element), self.value(array, 1));
                self.block(&header, depth, "");
            }
        }
    }

    /// Now and then, a statement that writes the element at a loop's counter.
    fn fill(&mut self, counter: &str) -> String {
        let (array, element) =
            self.pick(&[(Array, Integer), (Array, Integer), (Matrix, Array), (Records, Record)]);
        if !self.uses(array) || self.chance(55) {
            return String::new();
        }
        format!("{}[{counter}] = {};\n", self.variable(array), self.value(element, 1))
    }

    fn bound(&mut self) -> String {
        let array = self.pick(&[Array, Array, Matrix, Records]);
        match self.random.u8(..6) {
            0..3 if self.uses(array) => {
                format!("#{}{}", self.variable(array), self.pick(&["", "", "", " - 1"]))
            }
            0..4 => "n".to_owned(),
            _ => self.value(Integer, 1),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 6 } else { 12 }) {
            6..9 => format!(
                "({} {} {})",
                self.condition(depth - 1),
                self.pick(&["and", "or"]),
                self.condition(depth - 1)
            ),
            9 => format!("not ({})", self.condition(depth - 1)),
            10 => self.value(Integer, depth),
            11 => {
                let of = self.any_type();
                let other = if self.chance(50) {
                    self.pick(&["null", "0"]).to_owned()
                } else {
                    self.value(of, 0)
                };
                format!("{} {} {other}", self.value(of, 1), self.pick(&["==", "!="]))
            }
            _ => format!(
                "{} {} {}",
                self.value(Integer, 1),
                self.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.bound()
            ),
        }
    }

    fn element(&mut self, of: Type, depth: u32) -> String {
        let array = self.place(of, depth);
        let index = match self.random.u8(..10) {
            0..3 => self.pick(&["0", "0", "1"]).to_owned(),
            3..6 => self.pick(&["i", "j"]).to_owned(),
            6 => format!("#{array} - 1"),
            7 => self.value(Integer, depth),
            _ => format!("({} % #{array} + #{array}) % #{array}", self.value(Integer, depth)),
        };
        format!("{array}[{index}]")
    }

    /// A place of a type, or a parenthesised value if the program has no variable of that type.
    fn place(&mut self, of: Type, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        let field = self.pick(&["f", "g"]);
        match (of, if depth == 0 { 9 } else { self.random.u8(..10) }) {
            (Integer, 0 | 1) if self.uses(Array) => self.element(Array, inner),
            (Integer, 2) if self.uses(Pointer) => format!("(*{})", self.place(Pointer, inner)),
            (Integer, 3) if self.uses(Record) => {
                format!("{}{}.{field}", self.place(Record, inner), self.pick(&["", "", ".inner"]))
            }
            (Integer, 4) if self.uses(RecordPointer) => {
                format!("(*u{}.{field})", self.pick(&["", ".inner"]))
            }
            (Array, 0..3) if self.uses(Matrix) => self.element(Matrix, inner),
            (Array, 3 | 4) if self.uses(Record) => format!("{}.d", self.place(Record, inner)),
            (Record, 0..3) if self.uses(RecordPointer) => {
                format!("(*({}))", self.place(RecordPointer, inner))
            }
            (Record, 3 | 4) if self.uses(Records) => self.element(Records, inner),
            (Record, 5) if self.uses(RecordPointer) && self.uses(Record) => "(*r.next)".to_owned(),
            (RecordPointer, 0 | 1) if self.uses(Record) => {
                format!("{}.next", self.place(Record, inner))
            }
            _ if self.uses(of) => self.variable(of).to_owned(),
            _ => format!("({})", TYPES[of as usize].2),
        }
    }

    fn address(&mut self, of: Type) -> String {
        let place = self.place(of, 2);
        let is_allowed = self.uses(of) && (place.len() > 1 || self.takes_addresses);
        if is_allowed { format!("&{place}") } else { format!("(alloc {place})") }
    }

    /// A call of an earlier function, or of any with a smaller `n`.
    fn call(&mut self, result: Type, depth: u32) -> Option<String> {
        let callees: Vec<usize> = (0..self.functions.len() - 1)
            .filter(|&it| self.functions[it].result == result)
            .collect();
        let callee = *self.random.choice(&callees)?;
        let is_recursive = callee >= self.current;
        let mut arguments =
            vec![if is_recursive { "n - 1".to_owned() } else { self.value(Integer, depth) }];
        for (of, _) in self.functions[callee].parameters.clone().into_iter().skip(1) {
            arguments.push(self.value(of, depth));
        }
        let call = format!("f{callee}({})", arguments.join(", "));
        Some(if is_recursive {
            format!("(n > 0 ? {call} : {})", self.value(result, 0))
        } else {
            call
        })
    }

    fn value(&mut self, of: Type, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return if of == Integer && self.chance(35) {
                self.random.i8(-1..5).to_string()
            } else {
                self.place(of, 0)
            };
        };
        match (of, self.random.u8(..20)) {
            (_, 0 | 1) => self.call(of, inner).unwrap_or_else(|| self.value(of, inner)),
            (_, 2) => format!(
                "({} ? {} : {})",
                self.condition(0),
                self.value(of, inner),
                self.value(of, inner)
            ),
            (_, 3..10) => self.place(of, depth),
            (Integer, 10..16) => {
                let operator = self.pick(&["+", "+", "+", "-", "-", "*", "/", "%"]);
                let right = if "/%".contains(operator) && self.chance(70) {
                    self.pick(&["2", "3", "-2"]).to_owned()
                } else {
                    self.value(Integer, inner)
                };
                format!("({} {operator} {right})", self.value(Integer, inner))
            }
            (Integer, 16) => format!("({})", self.condition(inner)),
            (Integer, 17) if self.uses(Function) => {
                format!("{}({})", self.value(Function, inner), self.value(Integer, inner))
            }
            (Integer, 18) if self.uses(Array) => format!("#{}", self.place(Array, depth)),
            (Integer, _) => self
                .pick(&["input", "input", "-x", "0", "1", "7", "100", "4611686018427387904"])
                .to_owned(),
            (Array | Matrix | Records, choice) => {
                let element = [(Array, Integer), (Matrix, Array), (Records, Record)]
                    .iter()
                    .find(|it| it.0 == of)
                    .unwrap()
                    .1;
                let first = self.value(element, inner);
                if choice < 14 {
                    format!("[{first}, {}]", self.value(element, inner))
                } else {
                    format!(
                        "[{} of {first}]",
                        self.pick(&["3", "2", "i + 1", "n * n", "n < 0 ? 0 : n", "n"])
                    )
                }
            }
            (Pointer, _) => self.address(Integer),
            (RecordPointer, 10) => "null".to_owned(),
            (RecordPointer, _) => self.address(Record),
            (Record, _) => {
                let [f, g] = [(); 2].map(|()| self.value(Integer, inner));
                let nested = if self.chance(40) {
                    self.place(Record, 0)
                } else {
                    format!("{{f: {g}, g: 1}}")
                };
                format!(
                    "{{f: {f}, g: {g}, d: {}, inner: {nested}, next: {}}}",
                    self.value(Array, inner),
                    self.value(RecordPointer, 0)
                )
            }
            (Function, _) => {
                let fits = |it: &usize| {
                    self.functions[*it].parameters.len() == 1
                        && self.functions[*it].result == Integer
                };
                let own: Vec<usize> = (0..self.functions.len() - 1).filter(fits).collect();
                self.random
                    .choice(own)
                    .filter(|_| self.chance(50))
                    .map_or("clamp".to_owned(), |it| format!("f{it}"))
            }
        }
    }
}
