//! Calls, and the functions that are called without a declaration.

use super::checker::{Checked, Checker};
use crate::ids::ExprId;
use crate::position::Name;
use crate::target::IntKind;
use crate::tree::{Conversion, ExprKind, Source};
use crate::types::{Signature, Type, TypeKind};

impl Checker {
    pub(crate) fn call(
        &mut self,
        callee: ExprId,
        mut arguments: Vec<ExprId>,
        at: Source,
    ) -> Checked<ExprId> {
        let name = match &self.tree[callee].kind {
            ExprKind::Function(name) => Some(name.clone()),
            _ => None,
        };
        let callee = self.value(callee)?;
        let Some(signature) = self.ty(callee).pointee().and_then(Type::as_function).cloned() else {
            let ty = self.spell(self.ty(callee));
            return Err(
                self.error(at, format!("only a function can be called, but this is `{ty}`"))
            );
        };
        let (wanted, given) = (signature.parameters.len(), arguments.len());
        if given < wanted || (given > wanted && signature.has_prototype && !signature.is_variadic) {
            let who = name.map_or("this function".to_owned(), |name| format!("`{name}`"));
            let at_least = if signature.is_variadic { "at least " } else { "" };
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(self.error(
                at,
                format!("{who} takes {at_least}{wanted} argument{plural}, not {given}"),
            ));
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument = match signature.parameters.get(index) {
                Some(parameter) => self.assignable(*argument, parameter, Conversion::Argument)?,
                None => self.promote_argument(*argument)?,
            };
        }
        if !signature.result.is_void() {
            self.require_complete(&signature.result, "the result of this call", at)?;
        }
        self.add(ExprKind::Call { callee, arguments }, signature.result.clone(), at)
    }

    /// The function that a call names without a declaration. `__builtin_memcpy` is `memcpy`.
    pub(crate) fn undeclared_function(
        &mut self,
        name: &Name,
        arguments: &[ExprId],
        at: Source,
    ) -> Checked<ExprId> {
        let plain = name.strip_prefix("__builtin_").unwrap_or(name);
        if let Some(ty) = self.library_type(plain).filter(|ty| ty.as_function().is_some()) {
            return self.add(ExprKind::Function(plain.into()), ty, at);
        }
        let result = if name.starts_with("__atomic_") || name.starts_with("__sync_") {
            self.atomic_result(name, arguments)
        } else if plain != name {
            return Err(self.undeclared(format!("the builtin `{name}` is not supported"), at));
        } else if self.after_missing_header {
            // It may be a macro of that header, which could assign to its arguments.
            return Err(self.fail_quietly());
        } else {
            IntKind::Int.into()
        };
        let signature =
            Signature { result, parameters: Vec::new(), is_variadic: false, has_prototype: false };
        self.add(ExprKind::Function(name.clone()), signature.into(), at)
    }

    /// Most atomic builtins return what their first argument points to.
    fn atomic_result(&self, name: &str, arguments: &[ExprId]) -> Type {
        let operation = name.trim_start_matches("__atomic_").trim_start_matches("__sync_");
        let tests =
            ["compare_exchange", "bool_", "test_and_set", "is_lock_free", "always_lock_free"];
        if tests.iter().any(|test| operation.starts_with(test)) {
            return IntKind::Bool.into();
        }
        if matches!(operation, "store" | "store_n" | "load" | "exchange" | "clear" | "lock_release")
        {
            return TypeKind::Void.into();
        }
        match arguments.first().map(|&first| &self.ty(first).kind) {
            Some(TypeKind::Pointer(target) | TypeKind::Array(target, _)) if target.is_scalar() => {
                target.unqualified()
            }
            _ => TypeKind::Void.into(),
        }
    }
}
