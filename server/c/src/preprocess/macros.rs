//! The table of macros, and what `#define` puts there.

use std::sync::Arc;

use super::token::Token;
use crate::history::{History, Time};
use crate::position::Name;

/// The macros that the preprocessor computes.
const SPECIAL_OBJECTS: &str = "__LINE__ __FILE__ __FILE_NAME__ __BASE_FILE__ __COUNTER__ \
    __INCLUDE_LEVEL__";
const SPECIAL_FUNCTIONS: &str = "_Pragma __has_include __has_include_next __has_attribute \
    __has_c_attribute __has_cpp_attribute __has_builtin";

/// The names that a system header may hide behind a macro, though the analysis knows them. C says
/// that each is also a real function, but for `assert` and `errno`, which `builtins.h` declares.
const LIBRARY_NAMES: &str = "assert errno setjmp alloca \
    isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct isspace \
    isupper isxdigit toascii tolower toupper \
    getc getchar putc putchar fgetc fputc feof ferror clearerr fileno fread fwrite \
    printf fprintf sprintf snprintf vsprintf vsnprintf scanf fscanf sscanf \
    memchr memcmp memcpy memmove memset strcat strchr strcmp strcpy strcspn strdup strlen strncat \
    strncmp strncpy strndup strpbrk strrchr strspn strstr abs labs atoi atol bsearch";

#[derive(Clone, Debug, Default)]
pub(crate) struct Macros {
    table: Arc<History<Option<Arc<Macro>>>>,
    time: Time,
}

impl Macros {
    pub(super) fn special() -> Self {
        let mut macros = Self::default();
        for name in SPECIAL_OBJECTS.split(' ') {
            macros.set(name.into(), Some(Arc::new(Macro { is_special: true, ..Macro::default() })));
        }
        for name in SPECIAL_FUNCTIONS.split(' ') {
            let parameters = Some(vec!["operand".into()]);
            let special =
                Macro { parameters, is_variadic: true, is_special: true, ..Macro::default() };
            macros.set(name.into(), Some(Arc::new(special)));
        }
        macros
    }

    pub(super) fn get(&self, name: &str) -> Option<&Arc<Macro>> {
        self.table.get(name, self.time)?.as_ref()
    }

    pub(super) fn set(&mut self, name: Name, definition: Option<Arc<Macro>>) {
        self.time += 1;
        Arc::make_mut(&mut self.table).set(name, self.time, definition);
    }

    pub(crate) fn time(&self) -> Time {
        self.time
    }

    /// The macros as they were earlier. Changes to the result have no defined meaning.
    pub(crate) fn at(&self, time: Time) -> Self {
        Self { table: self.table.clone(), time }
    }

    /// Whether a system header's macro of this name should stay unexpanded.
    pub(super) fn hides_library_name(&self, name: &str) -> bool {
        if name == "assert" {
            return self.get("NDEBUG").is_none();
        }
        name.starts_with(|first: char| first.is_ascii_lowercase())
            && LIBRARY_NAMES.split(' ').any(|known| known == name)
    }
}

#[derive(Debug, Default)]
pub(super) struct Macro {
    /// `None` if it takes no parentheses. The `...` of a variadic macro is the last parameter.
    pub(super) parameters: Option<Vec<Name>>,
    pub(super) is_variadic: bool,
    pub(super) body: Vec<Piece>,
    /// It has no body, and `special.rs` computes it.
    pub(super) is_special: bool,
    /// It counts as defined, but is not expanded.
    pub(super) keeps_its_name: bool,
}

/// A part of a macro's body.
#[derive(Debug)]
pub(super) struct Piece {
    pub(super) kind: PieceKind,
    /// Its first token.
    pub(super) token: Token,
    /// `#` stands before it.
    pub(super) is_stringified: bool,
    /// `##` joins it to the piece before.
    pub(super) is_pasted: bool,
}

#[derive(Debug)]
pub(super) enum PieceKind {
    Token,
    Parameter(usize),
    /// `__VA_OPT__(...)`.
    Optional(Vec<Piece>),
}

type Mistake<'a> = (&'a Token, &'static str);

impl Macro {
    /// Reads what follows the name in a `#define`.
    pub(super) fn parse<'a>(name: &'a Token, mut rest: &'a [Token]) -> Result<Self, Mistake<'a>> {
        let mut definition = Self::default();
        if rest.first().is_some_and(|open| open.is("(") && !open.after_space) {
            let close = rest.iter().position(|token| token.is(")"));
            let close = close.ok_or((name, "the parameters of this macro have no `)`"))?;
            definition.read_parameters(name, &rest[1..close])?;
            rest = &rest[close + 1..];
        }
        definition.body = definition.pieces(rest, definition.is_variadic)?;
        Ok(definition)
    }

    fn read_parameters<'a>(
        &mut self,
        name: &'a Token,
        list: &'a [Token],
    ) -> Result<(), Mistake<'a>> {
        let mut names: Vec<Name> = Vec::new();
        for parameter in list.split(|token| token.is(",")).filter(|_| !list.is_empty()) {
            let place = parameter.first().unwrap_or(name);
            if self.is_variadic {
                return Err((place, "`...` must be the last parameter"));
            }
            self.is_variadic = parameter.last().is_some_and(|last| last.is("..."));
            let new = match &parameter[..parameter.len() - usize::from(self.is_variadic)] {
                [] if self.is_variadic => "__VA_ARGS__".into(),
                [only] if only.is_identifier() => only.text.clone(),
                _ => return Err((place, "each parameter of a macro must be one name")),
            };
            if names.contains(&new) {
                return Err((place, "two parameters of this macro have the same name"));
            }
            names.push(new);
        }
        self.parameters = Some(names);
        Ok(())
    }

    fn pieces<'a>(
        &self,
        mut rest: &'a [Token],
        has_options: bool,
    ) -> Result<Vec<Piece>, Mistake<'a>> {
        let mut pieces = Vec::with_capacity(rest.len());
        let mut is_pasted = false;
        while let [first, after @ ..] = rest {
            if first.is("##") {
                if pieces.is_empty() || after.is_empty() {
                    return Err((first, "`##` needs a token on each side"));
                }
                (is_pasted, rest) = (true, after);
                continue;
            }
            let is_stringified = first.is("#") && self.parameters.is_some() && !after.is_empty();
            let operand = if is_stringified { after } else { rest };
            let (kind, length) = self.piece_kind(operand, has_options)?;
            if first.is("#") && self.parameters.is_some() && matches!(kind, PieceKind::Token) {
                return Err((first, "`#` must be followed by a parameter of the macro"));
            }
            pieces.push(Piece { kind, token: first.clone(), is_stringified, is_pasted });
            (is_pasted, rest) = (false, &operand[length..]);
        }
        Ok(pieces)
    }

    /// The piece that `tokens` start with, and how many of them it takes.
    fn piece_kind<'a>(
        &self,
        tokens: &'a [Token],
        has_options: bool,
    ) -> Result<(PieceKind, usize), Mistake<'a>> {
        let first = &tokens[0];
        if let Some(index) = self.parameters.iter().flatten().position(|name| first.is(name)) {
            return Ok((PieceKind::Parameter(index), 1));
        }
        if !has_options || !first.is("__VA_OPT__") {
            return Ok((PieceKind::Token, 1));
        }
        let mut depth = 0;
        let close = tokens[1..].iter().position(|token| {
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            depth <= 0
        });
        match close {
            Some(close @ 1..) => {
                let inner = self.pieces(&tokens[2..=close], false)?;
                Ok((PieceKind::Optional(inner), close + 2))
            }
            _ => Err((first, "`__VA_OPT__` needs its text in parentheses")),
        }
    }
}
