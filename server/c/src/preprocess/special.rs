//! The macros whose value the preprocessor computes.

use std::path::Path;

use super::include::HeaderName;
use super::state::{Preprocessor, TooLarge};
use super::substitute::escape;
use super::token::Token;
use crate::lex::TokenKind;
use crate::position::FileId;
use crate::source::BUILTINS;

/// The attributes that `__has_attribute` owns to. Each is either obeyed or safe to ignore.
const ATTRIBUTES: &str = "access aligned alloc_align alloc_size always_inline artificial cleanup \
    cold const constructor deprecated destructor error fallthrough format format_arg gnu_inline \
    hot leaf malloc may_alias mode noinline nonnull nonstring noreturn nothrow packed pure \
    returns_nonnull returns_twice section sentinel transparent_union unused used visibility \
    warn_unused_result warning weak";

/// The builtins that have a syntax of their own, so that `builtins.h` cannot declare them.
const BUILTIN_SYNTAX: &str = "__builtin_choose_expr __builtin_constant_p __builtin_offsetof \
    __builtin_types_compatible_p __builtin_va_arg";

impl Preprocessor<'_> {
    pub(super) fn special(
        &mut self,
        name: &Token,
        operand: Vec<Token>,
    ) -> Result<Option<Token>, TooLarge> {
        let number = |value: i64| name.replaced(TokenKind::Number, value.to_string());
        let path = |path: &Path| {
            name.replaced(TokenKind::String, format!("\"{}\"", escape(&path.to_string_lossy())))
        };
        let operand = self.expand_alone(operand)?;
        let word = operand.last().map_or("", |word| &word.text);
        let file = self.file();
        Ok(Some(match name.text.as_str() {
            "__LINE__" => {
                let line = i64::from(file.source.line(name.written.start)) + file.line_shift;
                if name.file == FileId::MAIN {
                    self.state.log.line_uses.push(name.written.start);
                }
                number(line)
            }
            "__FILE__" => match &file.presumed_name {
                Some(literal) => name.replaced(TokenKind::String, literal.clone()),
                None => path(&file.source.path),
            },
            "__FILE_NAME__" => path(file.source.path.file_name().unwrap_or_default().as_ref()),
            "__BASE_FILE__" => path(&self.state.open[0].source.path),
            "__INCLUDE_LEVEL__" => number(self.state.open.len() as i64 - 1),
            "__COUNTER__" => {
                self.log_effect(name);
                self.state.counter += 1;
                number(i64::from(self.state.counter) - 1)
            }
            "_Pragma" => {
                self.pragma_operator(name, &operand);
                return Ok(None);
            }
            "__has_include" | "__has_include_next" => {
                number(self.has_include(name, &operand).into())
            }
            "__has_attribute" => {
                number(ATTRIBUTES.split(' ').any(|known| known == word.trim_matches('_')).into())
            }
            "__has_builtin" => number(is_builtin(word).into()),
            _ => number(0),
        }))
    }

    fn has_include(&mut self, name: &Token, operand: &[Token]) -> bool {
        // It makes the file depend on one more path.
        self.log_effect(name);
        let Some(header) = HeaderName::parse(operand) else {
            self.syntax_error(name, format!("`{}` needs `<name.h>` or `\"name.h\"`", name.text));
            return false;
        };
        self.find(&header, name.is("__has_include_next")).is_some()
    }
}

fn is_builtin(name: &str) -> bool {
    let Some(plain) = name.strip_prefix("__builtin_") else { return false };
    let is_declared = [format!("{name}("), format!("__library_{plain}(")]
        .iter()
        .any(|start| BUILTINS.contains(start));
    is_declared || BUILTIN_SYNTAX.split(' ').any(|known| known == name)
}
