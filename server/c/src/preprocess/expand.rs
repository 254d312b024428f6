//! Finds a macro call and its arguments, and arranges for the result to be read again.
//!
//! An expansion is pushed as a [`Context`], and tokens are taken from the innermost one. While a
//! macro has a context, its name is *painted* wherever it is read, and a painted name is never
//! expanded. That is all that keeps `#define x (x + 1)` from going on for ever.

use super::macros::Macro;
use super::state::{Context, Preprocessor, TooLarge};
use super::substitute::Call;
use super::token::Token;
use crate::lex::TokenKind;
use crate::limits::{MAX_EXPANSION, MAX_MACRO_DEPTH, with_stack};
use crate::position::{Origin, Span};

impl Preprocessor<'_> {
    /// The next token of the expansions in progress. It is `None` when the file is next, and at
    /// the end of tokens that are expanded alone.
    pub(super) fn take_from_contexts(&mut self) -> Option<Token> {
        self.drop_finished_contexts();
        let mut token = self.contexts.last_mut()?.tokens.next()?;
        token.after_space |= std::mem::take(&mut self.owes_space);
        if token.is_identifier() && !token.is_painted {
            let is_its_own = |context: &Context| context.expansion_of.as_ref() == Some(&token.text);
            token.is_painted = self.contexts.iter().any(is_its_own);
        }
        Some(token)
    }

    fn drop_finished_contexts(&mut self) {
        let is_finished = |c: &mut Context| c.expansion_of.is_some() && c.tokens.len() == 0;
        while self.contexts.pop_if(is_finished).is_some() {}
    }

    /// Expands tokens without looking at what follows them.
    pub(super) fn expand_alone(&mut self, tokens: Vec<Token>) -> Result<Vec<Token>, TooLarge> {
        let mut expanded = Vec::with_capacity(tokens.len());
        self.push_context(Context { tokens: tokens.into_iter(), expansion_of: None })?;
        while let Some(token) = self.take_from_contexts() {
            expanded.extend(self.expand(token)?);
        }
        self.contexts.pop();
        self.owes_space = false;
        Ok(expanded)
    }

    /// Gives back a token that starts no macro call. Otherwise the expansion is read next.
    pub(super) fn expand(&mut self, mut name: Token) -> Result<Option<Token>, TooLarge> {
        if !name.is_identifier() || name.is_painted {
            return Ok(Some(name));
        }
        let definition = match self.state.macros.get(&name.text) {
            Some(definition) if !definition.keeps_its_name => definition.clone(),
            _ => return Ok(Some(name)),
        };
        let mut arguments = Vec::new();
        if definition.parameters.is_some() {
            if !self.parenthesis_follows() {
                return Ok(Some(name));
            }
            match self.arguments(&mut name, &definition)? {
                Some(found) => arguments = found,
                None => return Ok(Some(name.replaced(TokenKind::Invalid, name.text.clone()))),
            }
        }
        if definition.is_special {
            return with_stack(|| self.special(&name, arguments.pop().unwrap_or_default()));
        }
        let mut call = Call::new(&name, &definition, arguments);
        let mut tokens = with_stack(|| self.substitute(&definition.body, &mut call))?;
        match tokens.first_mut() {
            Some(first) => first.after_space = name.after_space,
            None => self.owes_space = name.after_space,
        }
        self.push_context(Context { tokens: tokens.into_iter(), expansion_of: Some(name.text) })?;
        Ok(None)
    }

    fn push_context(&mut self, context: Context) -> Result<(), TooLarge> {
        if self.contexts.len() >= MAX_MACRO_DEPTH {
            return Err(TooLarge(format!("macros nest more than {MAX_MACRO_DEPTH} levels deep")));
        }
        self.contexts.push(context);
        self.charge(1)
    }

    /// Counts tokens that the current call has handled.
    pub(super) fn charge(&mut self, tokens: usize) -> Result<(), TooLarge> {
        self.state.work += tokens;
        if self.state.work - self.work_before_call > MAX_EXPANSION {
            return Err(TooLarge(format!(
                "this macro expands to more than {MAX_EXPANSION} tokens"
            )));
        }
        Ok(())
    }

    fn parenthesis_follows(&mut self) -> bool {
        self.drop_finished_contexts();
        match self.contexts.last() {
            Some(context) => context.tokens.as_slice().first().is_some_and(|next| next.is("(")),
            None => self.file_has_parenthesis(),
        }
    }

    /// Reads the arguments, and stretches `name` over the call. `None` is a reported mistake.
    fn arguments(
        &mut self,
        name: &mut Token,
        definition: &Macro,
    ) -> Result<Option<Vec<Vec<Token>>>, TooLarge> {
        let Some(tokens) = self.parenthesized()? else {
            self.syntax_error(name, format!("this call of the macro `{}` has no `)`", name.text));
            return Ok(None);
        };
        let close = &tokens[tokens.len() - 1];
        if close.origin != Origin::MacroBody {
            name.written = name.written.cover(close.written);
        }
        let wanted = definition.parameters.as_ref().map_or(0, Vec::len);
        let most = if definition.is_variadic { wanted } else { usize::MAX };
        let mut arguments = split_arguments(tokens, most);
        if wanted == 0 && arguments.len() == 1 && arguments[0].is_empty() {
            arguments.clear();
        }
        let least = wanted - usize::from(definition.is_variadic);
        if !(least..=wanted).contains(&arguments.len()) {
            let at_least = if definition.is_variadic { "at least " } else { "" };
            let plural = if least == 1 { "" } else { "s" };
            let (text, given) = (&name.text, arguments.len());
            let message =
                format!("the macro `{text}` takes {at_least}{least} argument{plural}, not {given}");
            self.syntax_error(name, message);
            return Ok(None);
        }
        Ok(Some(arguments))
    }

    /// The tokens from a `(` to its `)`. If there is none, those of the file are read again.
    fn parenthesized(&mut self) -> Result<Option<Vec<Token>>, TooLarge> {
        let read_before = self.read_until;
        let (mut tokens, mut from_contexts) = (Vec::new(), 0);
        let (mut parentheses, mut braces) = (0, 0);
        let mut searched_until = u32::MAX;
        loop {
            let token = match self.take_from_contexts() {
                Some(token) => {
                    from_contexts += 1;
                    Some(token)
                }
                None if self.contexts.is_empty() => {
                    while self.unread.is_empty() && self.obey_directive(true) {}
                    self.take_from_file()
                }
                None => None,
            };
            let Some(token) = token else { break };
            parentheses += i32::from(token.is("(")) - i32::from(token.is(")"));
            braces += i32::from(token.is("{")) - i32::from(token.is("}"));
            // A call that is still being typed must not swallow the functions below it.
            let ends_function = braces < 0 && token.is("}") && token.in_first_column;
            tokens.push(token);
            if parentheses == 0 {
                self.charge(tokens.len())?;
                return Ok(Some(tokens));
            }
            if ends_function && tokens.len() > from_contexts {
                searched_until = self.read_until;
                break;
            }
        }
        if self.contexts.is_empty() && self.state.open.len() == 1 {
            self.state.log.searches.push(Span { start: read_before, end: searched_until });
        }
        self.state.work += tokens.len();
        for token in tokens.drain(from_contexts..).rev() {
            self.unread.push_front(token);
        }
        self.read_until = read_before;
        Ok(None)
    }
}

/// Splits `( ... )` at its own commas, into at most `most` arguments.
fn split_arguments(mut tokens: Vec<Token>, most: usize) -> Vec<Vec<Token>> {
    tokens.pop();
    let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
    for mut token in tokens.into_iter().skip(1) {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        if depth == 0 && token.is(",") && arguments.len() + 1 < most {
            arguments.push(std::mem::take(&mut current));
            continue;
        }
        if token.origin == Origin::Text {
            token.origin = Origin::MacroArgument;
        }
        current.push(token);
    }
    arguments.push(current);
    arguments
}
