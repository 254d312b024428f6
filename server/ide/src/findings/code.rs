//! The kinds of diagnostic.

/// How much a diagnostic matters, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The program is wrong.
    Error,
    /// The program may be wrong.
    Warning,
    /// Something worth knowing, and perhaps intended.
    Information,
    /// Code that has no effect. Editors fade it.
    Hint,
}

impl Severity {
    /// Its name in the output of the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
            Self::Hint => "hint",
        }
    }
}

macro_rules! codes {
    ($(#[doc = $doc:literal] $code:ident = $name:literal, $severity:ident;)*) => {
        /// What a diagnostic is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $(#[doc = $doc] $code,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: [Self; [$($name),*].len()] = [$(Self::$code),*];

            /// The name that users see, and write in `allow(...)`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }

            /// What it is about, in one sentence.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$code => $doc.trim(),)*
                }
            }

            /// The severity, unless a certain fault or a refused file makes it an error.
            pub(crate) fn usual_severity(self) -> Severity {
                match self {
                    $(Self::$code => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    /// An index can be outside its array.
    OutOfBounds = "out-of-bounds", Warning;
    /// The length of a new array can be negative.
    NegativeLength = "negative-length", Warning;
    /// A divisor can be zero.
    DivisionByZero = "division-by-zero", Warning;
    /// A value can be `null` where that stops a run, as in `*p` or `a[i]`.
    NullDereference = "null-dereference", Warning;
    /// A result can be too large for the chosen width.
    Overflow = "overflow", Warning;
    /// A real run reaches an `error` statement, or an `assert` is not proved.
    ErrorReached = "error-reached", Information;
    /// The text does not parse.
    Syntax = "syntax", Error;
    /// A name is not declared.
    Undeclared = "undeclared", Error;
    /// A name is declared twice.
    Duplicate = "duplicate", Error;
    /// A call has the wrong number of arguments.
    Arity = "arity", Error;
    /// Something that is not a place is assigned.
    NotAssignable = "not-assignable", Error;
    /// An operand is certainly of the wrong kind.
    Type = "type", Error;
    /// A variable can be read before it is assigned.
    Uninitialized = "uninitialized", Warning;
    /// A `// tip:` comment makes no sense.
    Setting = "setting", Warning;
    /// A budget ran out, or the file is refused.
    Limit = "limit", Warning;
    /// No run gets to this code.
    Unreachable = "unreachable", Hint;
    /// An assigned value is never read.
    DeadStore = "dead-store", Hint;
    /// A variable is never used.
    Unused = "unused", Hint;
    /// A spelling has a meaning here, but is not standard TIP.
    Dialect = "dialect", Warning;
}
