//! The declarations outside all functions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declarator::{Declarator, Naming};
use super::extent::{Braces, body_extent, ends_even_if_unclosed};
use super::function::{Header, parse_function};
use super::parser::{Parser, text_at};
use super::specifiers::StorageClass;
use crate::check::{Checked, Checker};
use crate::position::{FileId, Location, Name, Origin};
use crate::preprocess::Token;

use crate::tree::StaticValue;
use crate::types::Type;
use crate::unit::{Function, Unit, Variable};

/// What has been read of a file. More tokens can be added to a copy of it.
#[derive(Clone, Default)]
pub(crate) struct Declarations {
    pub(crate) unit: Unit,
    /// For each function, what is needed to read it again alone, if its tokens allow that.
    pub(crate) surroundings: Vec<Option<Surroundings>>,
    /// The index of each name in `unit.variables`.
    variables: FxHashMap<Name, usize>,
    /// The functions that are defined, and whether that was with `inline`.
    functions: FxHashMap<Name, bool>,
    /// The index of the last token that has decided anything about the text before it.
    looked_until: usize,
}

/// All that a function's body takes from the tokens around it.
#[derive(Clone, Debug)]
pub(crate) struct Surroundings {
    pub(crate) header: Header,
    /// The offset of its `{` from its start.
    pub(crate) open_offset: u32,
    /// The `#pragma pack` at its start.
    pub(crate) pack: u8,
    /// Whether its last `}` is in the first column.
    pub(crate) ends_in_first_column: bool,
    /// Whether it would end there too if one of its `{` were not closed.
    pub(crate) ends_even_if_unclosed: bool,
}

impl Declarations {
    /// Reads whole declarations. Those after `missing_header_at` tokens follow a missing header.
    pub(crate) fn add(&mut self, tokens: &[Token], missing_header_at: Option<usize>) {
        let scope = std::mem::take(&mut self.unit.scope);
        let mut parser = Parser::new(tokens, Checker::new(self.unit.target, scope, None));
        self.looked_until = 0;
        while let Some(token) = parser.token(0) {
            let first = parser.at;
            parser.stuck_at = None;
            parser.check.home = Location { file: token.file, span: token.call };
            parser.check.after_missing_header = missing_header_at.is_some_and(|at| at <= first);
            if parser.external_declaration(self, missing_header_at).is_err() {
                self.looked_until = self.looked_until.max(parser.at + 1);
                parser.skip_declaration(first);
                self.unit.broken.push((parser.location(first), parser.mentions(first)));
            }
            parser.check.take_tree();
        }
        self.unit.problems.append(&mut parser.check.problems);
        self.unit.scope = parser.check.file;
    }
}

impl Parser<'_> {
    fn external_declaration(
        &mut self,
        out: &mut Declarations,
        missing_header_at: Option<usize>,
    ) -> Checked<()> {
        let first = self.at;
        if self.eat(";") || self.static_assertion()? {
            return Ok(());
        }
        if self.eat("asm") {
            return self.skip_parentheses();
        }
        let specifiers = self.specifiers(false)?;
        if self.at == first && self.peek_name(0).is_none() && !matches!(self.peek(0), "*" | "(") {
            return Err(self.expected("a declaration"));
        }
        let (mut has_next, mut is_first) = (!self.eat(";"), true);
        while has_next {
            let declarator = self.declarator(&specifiers, Naming::Named)?;
            if specifiers.is_inferred {
                return Err(self
                    .check
                    .error(declarator.source, "`__auto_type` is only supported in a function"));
            }
            if specifiers.storage == StorageClass::Typedef {
                self.declare_typedef(declarator);
            } else if let Some(open) = self.body_of(&declarator).filter(|_| is_first) {
                self.function_definition(declarator, first, open, out, missing_header_at);
                return Ok(());
            } else {
                self.declare_global(&declarator);
                let is_definition =
                    specifiers.storage != StorageClass::Extern || self.peek(0) == "=";
                if is_definition && declarator.ty.as_function().is_none() {
                    self.variable_definition(declarator, first, out)?;
                }
            }
            (has_next, is_first) = (self.has_next_declarator()?, false);
        }
        Ok(())
    }

    /// The type that all declarations of a name have given it so far.
    fn declared_type(&self, name: Option<&Name>) -> Option<Type> {
        self.check.global(name?).map(|global| global.ty.clone())
    }

    fn variable_definition(
        &mut self,
        mut declarator: Declarator,
        first: usize,
        out: &mut Declarations,
    ) -> Checked<()> {
        let name = declarator.name.cloned().unwrap_or_default();
        let name_span = declarator.source.span;
        let variable =
            Variable { name: name.clone(), location: self.location(first), name_span, value: None };
        let variables = &mut out.unit.variables;
        let index = *out.variables.entry(name.clone()).or_insert(variables.len());
        if index == variables.len() {
            variables.push(variable.clone());
        }
        if !self.eat("=") {
            return Ok(());
        }
        if variables[index].value.is_some() {
            return Err(self
                .check
                .error(declarator.source, format!("`{name}` already has an initialiser")));
        }
        let ty = self.declared_type(declarator.name).unwrap_or(declarator.ty);
        let (complete, initializer) = self.initializer(&ty, declarator.source)?;
        self.check.require_static(&initializer)?;
        declarator.ty = complete;
        if declarator.ty != ty {
            self.declare_global(&declarator);
        }
        let value = Some(Arc::new(StaticValue { tree: self.check.take_tree(), initializer }));
        variables[index] = Variable { location: self.location(first), value, ..variable };
        Ok(())
    }

    /// If a declarator starts the definition of a function, the index of the body's `{`.
    fn body_of(&self, declarator: &Declarator) -> Option<usize> {
        let parameters = declarator.parameters?;
        if self.peek(0) == "{" {
            return Some(self.at);
        }
        let has_names = !declarator.ty.as_function()?.has_prototype
            && text_at(self.tokens, parameters + 1) != ")";
        if !has_names || !(self.starts_type(0) || self.peek(0) == "register") {
            return None;
        }
        let open =
            (self.at..self.tokens.len()).find(|&index| text_at(self.tokens, index) == "{")?;
        (text_at(self.tokens, open - 1) == ";").then_some(open)
    }

    fn function_definition(
        &mut self,
        mut declarator: Declarator,
        first: usize,
        open: usize,
        out: &mut Declarations,
        missing_header_at: Option<usize>,
    ) {
        let (Some(name), Some(parameters), Some(signature)) =
            (declarator.name, declarator.parameters, declarator.ty.as_function().cloned())
        else {
            return;
        };
        // As in gcc, an old-style definition may follow a prototype with types such as `char`.
        if let Some(earlier) = self.declared_type(Some(name)).filter(|_| open > self.at)
            && earlier.as_function().is_some_and(|earlier| earlier.result == signature.result)
        {
            declarator.ty = earlier;
        }
        self.declare_global(&declarator);
        // A header's inline definition may be followed by the real one.
        if out.functions.insert(name.clone(), declarator.attributes.traits.is_inline) == Some(false)
        {
            self.check.error(declarator.source, format!("`{name}` is already defined"));
        }

        let extent = body_extent(self.tokens, open);
        let header = Header {
            name: name.clone(),
            result: signature.result.clone(),
            time: self.check.file.time,
            parameters: parameters - first,
            after_declarator: self.at - first,
            open: open - first,
            after_missing_header: missing_header_at.is_some_and(|at| at < extent.end),
        };
        let tokens = &self.tokens[first..extent.end];
        let (body, mut problems) =
            parse_function(tokens, &header, extent.braces, &self.check.file, self.check.target);
        self.check.problems.append(&mut problems);
        self.at = extent.end;
        let (location, name_span) = (self.location(first), declarator.source.span);
        out.unit.functions.push(Function {
            name: name.clone(),
            location,
            name_span,
            body: Arc::new(body),
        });
        let is_undisturbed = out.looked_until <= open;
        out.surroundings
            .push(self.surroundings(first, header, extent.braces).filter(|_| is_undisturbed));
        out.looked_until = out.looked_until.max(extent.looked_until);
    }

    /// The function that was just read can be read alone if it has a stretch of the main file to
    /// itself, with its own braces written there.
    fn surroundings(&self, first: usize, header: Header, braces: Braces) -> Option<Surroundings> {
        let [start, open, close] =
            [first, first + header.open, self.at - 1].map(|index| &self.tokens[index]);
        let is_written = |token: &Token| token.file == FileId::MAIN && token.origin == Origin::Text;
        let before = first.checked_sub(1).map(|index| &self.tokens[index]);
        let shares_a_macro =
            before.is_some_and(|t| t.file == start.file && t.call.end > start.call.start);
        let has_clear_end = close.is("}") && (close.in_first_column || braces == Braces::Match);
        let is_alone =
            start.file == FileId::MAIN && !shares_a_macro && is_written(open) && is_written(close);
        (is_alone && has_clear_end).then(|| Surroundings {
            open_offset: open.call.start - start.call.start,
            pack: start.pack,
            ends_in_first_column: close.in_first_column,
            ends_even_if_unclosed: close.in_first_column
                && ends_even_if_unclosed(self.tokens, self.at),
            header,
        })
    }
}
