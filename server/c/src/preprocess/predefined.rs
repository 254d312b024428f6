//! The text that is read before a file: the macros that describe the target, and the options.

use std::env::consts::ARCH;
use std::fmt::{Display, Write};

use crate::options::{MacroFlag, Options};
use crate::target::{DataModel, FloatKind, IntKind, Target};

/// What is the same on every target. We pass for gcc 12, whose extensions headers then use. The
/// date is fixed, as a result depends on the text and the options alone.
const COMMON: &str = "__STDC__=1 __STDC_VERSION__=201710L __STDC_HOSTED__=1 __STDC_UTF_16__=1 \
    __STDC_UTF_32__=1 __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __VERSION__=\"12.2.0\" \
    __GNUC_STDC_INLINE__=1 __NO_INLINE__=1 __TIME__=\"00:00:00\" __CHAR_BIT__=8 \
    __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412 \
    __BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__ __FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__ \
    __USER_LABEL_PREFIX__= __REGISTER_PREFIX__= __FINITE_MATH_ONLY__=0 __FLT_RADIX__=2 \
    __FLT_EVAL_METHOD__=0 __GCC_IEC_559=2 __GCC_IEC_559_COMPLEX=2 __ATOMIC_RELAXED=0 \
    __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 __ATOMIC_SEQ_CST=5";

const LINUX: &str = "__linux__=1 __linux=1 __gnu_linux__=1 __unix__=1 __unix=1 __ELF__=1";

pub(super) fn predefined(options: &Options, prelude: &str) -> String {
    let mut out = Definitions { text: String::new(), target: options.target };
    out.list(COMMON);
    out.define("__DATE__", "\"Jan  1 1970\"");
    out.define("__TIMESTAMP__", "\"Thu Jan  1 00:00:00 1970\"");
    out.system();
    out.integers();
    out.floats();
    out.text.push_str(prelude);
    for flag in &options.macros {
        match flag {
            MacroFlag::Define(flag) => out.flag(flag.lines().next().unwrap_or("")),
            MacroFlag::Undefine(name) => _ = writeln!(out.text, "#undef {name}"),
        }
    }
    for path in &options.forced_includes {
        _ = writeln!(out.text, "#include \"{}\"", path.display());
    }
    out.text
}

struct Definitions {
    text: String,
    target: Target,
}

impl Definitions {
    fn define(&mut self, name: impl Display, value: impl Display) {
        _ = writeln!(self.text, "#define {name} {value}");
    }

    fn flag(&mut self, flag: &str) {
        let (name, value) = flag.split_once('=').unwrap_or((flag, "1"));
        self.define(name, value);
    }

    fn list(&mut self, flags: &str) {
        flags.split(' ').for_each(|flag| self.flag(flag));
    }

    fn system(&mut self) {
        match self.target.model {
            DataModel::Lp64 => {
                self.list(LINUX);
                self.list("__LP64__ _LP64 __SIZEOF_INT128__=16");
                // The machine's headers choose their parts by the name of the processor.
                let is_arm = ARCH == "aarch64";
                self.list(if is_arm { "__aarch64__" } else { "__x86_64__ __x86_64 __amd64__" });
            }
            DataModel::Llp64 => {
                self.list("_WIN32 _WIN64 __x86_64__ __SIZEOF_INT128__=16");
                self.list("__cdecl= __stdcall= __declspec(x)=__attribute__((x))");
            }
            DataModel::Ilp32 => self.list("__ILP32__ _ILP32"),
            DataModel::Ip16 => {}
        }
        if self.target.unsigned_char {
            self.flag("__CHAR_UNSIGNED__");
        }
        self.define("__SIZEOF_POINTER__", self.target.pointer_size());
        self.define("__BIGGEST_ALIGNMENT__", self.target.scalar_alignment(16));
    }

    fn integers(&mut self) {
        use IntKind::{Int, Long, LongLong, SChar, Short, UInt, UShort};
        let target = self.target;
        let basic = [("SCHAR", SChar), ("SHRT", Short), ("INT", Int), ("LONG", Long)];
        for (name, kind) in basic.into_iter().chain([("LONG_LONG", LongLong)]) {
            self.limits(name, kind);
        }
        let (size, ptrdiff, wchar) =
            (target.size_type(), target.ptrdiff_type(), target.wchar_type());
        let wint = if target.model == DataModel::Llp64 { UShort } else { UInt };
        let sized = [("SHORT", Short), ("INT", Int), ("LONG", Long), ("LONG_LONG", LongLong)];
        let named =
            [("SIZE_T", size), ("PTRDIFF_T", ptrdiff), ("WCHAR_T", wchar), ("WINT_T", wint)];
        for (name, kind) in sized.into_iter().chain(named) {
            self.define(format_args!("__SIZEOF_{name}__"), target.int_size(kind));
        }
        for (name, kind) in named {
            self.alias(name.trim_end_matches("_T"), kind);
        }
        self.alias("SIG_ATOMIC", Int);
        self.alias("CHAR16", UShort);
        self.alias("CHAR32", target.char32_type());
        self.define(
            "__WCHAR_MIN__",
            if target.is_signed(wchar) { "(-__WCHAR_MAX__ - 1)" } else { "0" },
        );
        self.define("__WINT_MIN__", "0U");

        let of_bits = |bits: u64| target.int_of_size(bits / 8).unwrap_or(LongLong);
        self.pair("INTPTR", ptrdiff);
        self.pair("INTMAX", of_bits(64));
        self.constant_makers("INTMAX", of_bits(64));
        for bits in [8, 16, 32, 64] {
            let fast = match target.model {
                DataModel::Lp64 | DataModel::Ilp32 if bits > 8 => of_bits(bits).max(ptrdiff),
                _ => of_bits(bits),
            };
            self.pair(&format!("INT{bits}"), of_bits(bits));
            self.pair(&format!("INT_LEAST{bits}"), of_bits(bits));
            self.pair(&format!("INT_FAST{bits}"), fast);
            self.constant_makers(&format!("INT{bits}"), of_bits(bits));
        }
    }

    fn pair(&mut self, name: &str, signed: IntKind) {
        self.alias(name, signed);
        self.alias(&format!("U{name}"), signed.unsigned());
    }

    fn alias(&mut self, name: &str, kind: IntKind) {
        // These are gcc's spellings, so that the tokens can be compared with its own.
        let spelling = match kind {
            IntKind::Short => "short int",
            IntKind::UShort => "short unsigned int",
            IntKind::Long => "long int",
            IntKind::ULong => "long unsigned int",
            IntKind::LongLong => "long long int",
            IntKind::ULongLong => "long long unsigned int",
            _ => kind.name(),
        };
        self.define(format_args!("__{name}_TYPE__"), spelling);
        self.limits(name, kind);
    }

    fn limits(&mut self, name: &str, kind: IntKind) {
        let (max, suffix) = (self.target.max(kind), self.suffix(kind));
        self.define(format_args!("__{name}_MAX__"), format_args!("{max:#x}{suffix}"));
        self.define(format_args!("__{name}_WIDTH__"), self.target.width(kind));
    }

    fn constant_makers(&mut self, name: &str, signed: IntKind) {
        for (prefix, kind) in [("", signed), ("U", signed.unsigned())] {
            let suffix = self.suffix(kind);
            let paste = if suffix.is_empty() { "" } else { " ## " };
            self.define(format_args!("__{prefix}{name}_C(c)"), format_args!("c{paste}{suffix}"));
        }
    }

    /// The suffix of a constant that has this type after promotion.
    fn suffix(&self, kind: IntKind) -> &'static str {
        match kind {
            IntKind::UShort if self.target.model == DataModel::Ip16 => "U",
            IntKind::UInt => "U",
            IntKind::Long => "L",
            IntKind::ULong => "UL",
            IntKind::LongLong => "LL",
            IntKind::ULongLong => "ULL",
            _ => "",
        }
    }

    fn floats(&mut self) {
        let kinds = [
            ("FLT", "FLOAT", "F", FloatKind::Float),
            ("DBL", "DOUBLE", "", FloatKind::Double),
            ("LDBL", "LONG_DOUBLE", "L", FloatKind::LongDouble),
        ];
        for (name, long_name, suffix, kind) in kinds {
            let size = self.target.float_size(kind);
            self.define(format_args!("__SIZEOF_{long_name}__"), size);
            let (digits, max_exp, fraction) = match size {
                4 => (24, 128, "fffffe"),
                8 => (53, 1024, "fffffffffffff"),
                _ => (64, 16384, "fffffffffffffffe"),
            };
            let min_exp = 3 - max_exp;
            let decimal = |bits: i32| (f64::from(bits) * std::f64::consts::LOG10_2) as i32;
            let values = [
                ("MANT_DIG", digits.to_string()),
                ("DIG", decimal(digits - 1).to_string()),
                ("DECIMAL_DIG", (decimal(digits) + 2).to_string()),
                ("MAX_EXP", max_exp.to_string()),
                ("MIN_EXP", format!("({min_exp})")),
                ("MAX_10_EXP", decimal(max_exp).to_string()),
                ("MIN_10_EXP", format!("({})", decimal(min_exp - 1))),
                ("MAX", format!("0x1.{fraction}p{}{suffix}", max_exp - 1)),
                ("MIN", format!("0x1p{}{suffix}", min_exp - 1)),
                ("EPSILON", format!("0x1p{}{suffix}", 1 - digits)),
                ("DENORM_MIN", format!("0x1p{}{suffix}", min_exp - digits)),
                ("HAS_DENORM", "1".to_owned()),
            ];
            for (property, value) in values {
                self.define(format_args!("__{name}_{property}__"), value);
            }
        }
        self.define("__DECIMAL_DIG__", "__LDBL_DECIMAL_DIG__");
    }
}
