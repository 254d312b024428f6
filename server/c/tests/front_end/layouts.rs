//! Random structs with random initialisers have the bytes that the compiler gives them. That
//! judges sizes, offsets, bit-fields, designators and missing braces all at once.

use std::fmt::Write;

use fastrand::Rng;
use tip_c::{Constant, DataModel, ExprKind, Target, Unit, Variable, constant};

use crate::compiler::judges;
use crate::corpus::complaint;
use crate::files::open;
use crate::random::{INTEGER_TYPES, pick};

/// A member: its name, the length if it is an array, and the index of its record if it has one.
type Member = (String, Option<usize>, Option<usize>);

struct Generator {
    rng: Rng,
    target: Target,
    /// gcc and clang differ where a designator overrides, and on packed bit-fields for Windows.
    is_gcc: bool,
    records: Vec<Vec<Member>>,
    text: String,
}

impl Generator {
    fn record(&mut self) {
        let index = self.records.len();
        let is_union = self.rng.u8(..5) == 0;
        let can_pack = self.target.model != DataModel::Llp64;
        let (mut members, mut body) = (Vec::new(), String::new());
        for number in 0..self.rng.usize(1..6) {
            let (mut member, ty): (Member, _) =
                ((format!("m{number}"), None, None), self.rng.choice(INTEGER_TYPES).unwrap());
            let name = &member.0;
            let most = match ty {
                "_Bool" => 1,
                _ if ty.contains("long long") => 64,
                _ if ty.contains("long") => 32,
                _ => {
                    if ty.contains("char") {
                        8
                    } else {
                        16
                    }
                }
            };
            let has_bits = can_pack || !is_union;
            body += &match self.rng.u8(..10) {
                0..3 if has_bits => format!("{ty} {name} : {}", self.rng.u8(1..=most)),
                3 if has_bits => {
                    format!("{ty} : {}; {ty} {name}", self.rng.u8(..2) * self.rng.u8(..=most))
                }
                4 | 5 if index > 0 => {
                    member.2 = Some(self.rng.usize(..index.min(12)));
                    member.1 = self.rng.bool().then_some(2);
                    format!(
                        "T{} {name}{}",
                        member.2.unwrap(),
                        if member.1.is_some() { "[2]" } else { "" }
                    )
                }
                6 => {
                    member.1 = Some(3);
                    format!("{ty} {name}[3]")
                }
                _ => format!("{ty} {name}"),
            };
            body += match self.rng.u8(..14) {
                0 if can_pack => " __attribute__((packed)); ",
                1 if can_pack && self.is_gcc => " __attribute__((aligned(8))); ",
                _ => "; ",
            };
            members.push(member);
        }
        let keyword = if is_union { "union" } else { "struct" };
        let attribute = pick(
            &mut self.rng,
            if can_pack { "packed aligned(16) unused unused" } else { "unused" },
        );
        let pack = pick(&mut self.rng, if can_pack { "1 2 4      " } else { "" });
        writeln!(self.text, "#pragma pack({pack})").unwrap();
        writeln!(self.text, "typedef {keyword} {{ {body}}} __attribute__(({attribute})) T{index};")
            .unwrap();
        self.records.push(members);
    }

    fn initializer(&mut self, record: usize) -> String {
        let count = self.rng.usize(1..8);
        let items: Vec<String> = (0..count).map(|_| self.item(record)).collect();
        format!("{{ {} }}", items.join(", "))
    }

    fn item(&mut self, record: usize) -> String {
        let number = self.rng.i32(-200..200).to_string();
        if !self.is_gcc || self.rng.bool() {
            return number;
        }
        let (mut path, mut inner) = (String::new(), Some(record));
        while let Some(record) = inner.filter(|_| path.is_empty() || self.rng.bool()) {
            let (name, length, next) = self.rng.choice(&self.records[record]).unwrap();
            write!(path, ".{name}").unwrap();
            if let Some(length) = length {
                write!(path, "[{}]", self.rng.usize(..*length)).unwrap();
            }
            inner = *next;
        }
        match inner {
            Some(record) if self.rng.bool() => format!("{path} = {}", self.initializer(record)),
            _ => format!("{path} = {number}"),
        }
    }
}

/// The bytes that we give a variable.
fn our_bytes(unit: &Unit, variable: &Variable) -> Vec<u8> {
    let value = variable.value.as_ref().unwrap();
    let types = unit.types_in(&value.tree);
    let size = |ty| types.size_of(ty).unwrap() as usize;
    let mut bytes = vec![0_u8; size(&unit.global(&variable.name).unwrap().ty)];
    let mut store = |first: usize, width: usize, number: i128| {
        for bit in 0..width {
            bytes[(first + bit) / 8] |= ((number >> bit) as u8 & 1) << ((first + bit) % 8);
        }
    };
    for part in &value.initializer.values {
        let start = 8 * part.offset as usize;
        if let ExprKind::String(units) = &value.tree[part.value].kind {
            let width = 8 * size(part.ty.as_array().unwrap().0);
            for (index, &unit) in units.iter().enumerate().take(8 * size(&part.ty) / width) {
                store(start + index * width, width, unit.into());
            }
            continue;
        }
        let Some(Constant::Int(number)) = constant(&value.tree, types, part.value) else {
            panic!("{part:?}")
        };
        match part.bits {
            Some(bits) => store(start + usize::from(bits.first), bits.width.into(), number),
            None => store(start, 8 * size(&part.ty), number),
        }
    }
    bytes
}

/// The bytes that follow a label in assembly.
fn their_bytes(assembly: &str, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for line in assembly.lines().skip_while(|line| !line.starts_with(&format!("{name}:"))).skip(1) {
        let Some((directive, operand)) = line.trim().split_once(['\t', ' ']) else { break };
        let number = || operand.split([' ', ',']).next().unwrap().parse::<i128>().unwrap();
        match directive {
            ".byte" => bytes.push(number() as u8),
            ".value" | ".short" | ".hword" => bytes.extend(&number().to_le_bytes()[..2]),
            ".long" | ".word" => bytes.extend(&number().to_le_bytes()[..4]),
            ".quad" | ".xword" => bytes.extend(&number().to_le_bytes()[..8]),
            ".zero" | ".space" => {
                let filler = operand.split_once(',').map_or(0, |(_, byte)| byte.parse().unwrap());
                bytes.resize(bytes.len() + number() as usize, filler);
            }
            ".ascii" => bytes.extend(unescape(operand)),
            ".string" | ".asciz" => bytes.extend(unescape(operand).into_iter().chain([0])),
            _ => break,
        }
    }
    bytes
}

fn unescape(quoted: &str) -> Vec<u8> {
    let (mut rest, mut bytes) = (&quoted.as_bytes()[1..], Vec::new());
    loop {
        let (byte, length) = match *rest {
            [b'\\', a @ b'0'..=b'3', b, c, ..] => {
                ((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), 4)
            }
            [b'\\', letter, ..] => {
                (b"btnvfr".iter().position(|&l| l == letter).map_or(letter, |at| 8 + at as u8), 2)
            }
            [b'"', ..] | [] => return bytes,
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

fn compare(judge: &crate::compiler::Judge, text: &str) {
    let assembly = judge.compile(&["-S", "-o", "-", "-fno-common"], text).unwrap();
    let unit = open(text, &judge.options);
    assert_eq!(complaint(&unit), None);
    assert!(!unit.variables.is_empty());
    for variable in &unit.variables {
        let (ours, theirs) = (our_bytes(&unit, variable), their_bytes(&assembly, &variable.name));
        let end = variable.location.span.end as usize;
        assert!(
            ours == theirs,
            "{}\n{:?}\nours:   {ours:?}\ntheirs: {theirs:?}",
            &text[..end],
            judge.flags
        );
    }
}

#[test]
fn random_records() {
    for (judge, seed) in judges().iter().flat_map(|judge| (0..6).map(move |seed| (judge, seed))) {
        let (rng, target, is_gcc) =
            (Rng::with_seed(seed), judge.options.target, judge.program == "cc");
        let mut generator =
            Generator { rng, target, is_gcc, records: Vec::new(), text: String::new() };
        for index in 0..60 {
            generator.record();
            let value = generator.initializer(index);
            writeln!(
                generator.text,
                "struct {{ char c; T{index} t; }} v{index} = {{ 1, {value} }};"
            )
            .unwrap();
        }
        compare(judge, &generator.text);
    }
}

#[test]
fn strings_ranges_and_anonymous_members() {
    let text = r#"
        char a[] = "ab", b[] = { "ab" }, c[2] = "ab", d[5] = "ab", e[][3] = { "a", { "bc" }, 'd', 'e' };
        unsigned short f[] = u"é\U0001F600"; __WCHAR_TYPE__ g[4] = L"é";
        int h[] = { [2 ... 4] = 7, 8, [3] = 1 }, i[3][4] = { [0 ... 1][1 ... 2] = 5, [2] = { 1 } };
        struct { short x, y; } j[] = { [1 ... 2] = { 1, 2 }, [1].y = 3, 4, [0] = { y: 6 } };
        struct { char s[3]; union { int n; struct { char lo, hi; }; }; int z; }
            k = { "ab", 1, 2 }, l = { .hi = 1, 2, .s[1] = 3 }, m = { .n = -1, .lo = 1 };
        int n = { 3 }, o[2] = { 1, 2, 3 }, p[2][2] = { 1, 2, { 3 }, { 4 } }, q[2] = {};
    "#;
    judges().iter().filter(|judge| judge.program == "cc").for_each(|judge| compare(judge, text));
}
