//! Turns what we say of each expression into a `_Static_assert`, for a compiler to confirm.

use tip_c::{
    Constant, Conversion, ExprId, ExprKind, FileId, Origin, StmtKind, Tree, Types, Unit, constant,
};

/// The text of the main file with assertions around its statements, and how many they are.
pub(crate) fn with_probes(unit: &Unit) -> (Vec<u8>, usize) {
    let text = &unit.files[0].text;
    let (mut insertions, mut count) = (Vec::new(), 0);
    for function in unit.functions.iter().filter(|f| f.location.file == FileId::MAIN) {
        let (tree, base) = (&function.body.tree, function.location.span.start);
        let own = &text[function.location.span.range()];
        let prober = Prober { tree, types: unit.types_in(tree), text: own };
        for stmt in tree.stmts.iter().filter(|stmt| stmt.source.origin == Origin::Text) {
            let root = match stmt.kind {
                // The first clause of a `for` is a statement too, but has no `;` of its own.
                StmtKind::Expr(root) if own[..stmt.source.span.end as usize].ends_with(b";") => {
                    root
                }
                StmtKind::Return(Some(root)) | StmtKind::Switch { value: root, .. } => root,
                StmtKind::If { condition, .. } | StmtKind::While { condition, .. } => condition,
                _ => continue,
            };
            // The last statement of `({ ... })` gives its value, so it must stay as it is.
            if own[stmt.source.span.end as usize..].trim_ascii_start().starts_with(b"})") {
                continue;
            }
            let claims = prober.claims_within(root);
            count += claims.len();
            let assertions: String =
                claims.iter().map(|claim| format!("\n_Static_assert({claim}, \"\");")).collect();
            insertions.push((base + stmt.source.span.start, 1, format!("{{{assertions}\n")));
            insertions.push((base + stmt.source.span.end, 0, "}".to_owned()));
        }
    }
    insertions.sort();
    let (mut probed, mut copied) = (Vec::new(), 0);
    for (at, _, insertion) in insertions {
        probed.extend_from_slice(&text[copied..at as usize]);
        probed.extend_from_slice(insertion.as_bytes());
        copied = at as usize;
    }
    probed.extend_from_slice(&text[copied..]);
    (probed, count)
}

/// Longer expressions are not probed, as the text would grow with the square of their depth.
const LONGEST: usize = 400;

struct Prober<'a> {
    tree: &'a Tree,
    types: Types<'a>,
    text: &'a [u8],
}

impl Prober<'_> {
    fn claims_within(&self, root: ExprId) -> Vec<String> {
        let (mut pending, mut claims) = (vec![root], Vec::new());
        while let Some(id) = pending.pop() {
            let expr = &self.tree[id];
            if !matches!(expr.kind, ExprKind::Block { .. }) {
                // An operand in the same place as its operation is one that we have made up.
                let is_written = |operand: &ExprId| {
                    matches!(expr.kind, ExprKind::Convert(..))
                        || ![expr.source.span, expr.source.operator]
                            .contains(&self.tree[*operand].source.span)
                };
                pending.extend(expr.kind.operands().into_iter().filter(is_written));
                claims.extend(self.claims(id).unwrap_or_default());
            }
        }
        claims
    }

    fn written(&self, id: ExprId) -> Option<&str> {
        let source = self.tree[id].source;
        let text = str::from_utf8(&self.text[source.span.range()]).ok()?;
        (source.origin == Origin::Text && text.len() <= LONGEST && !text.contains('{'))
            .then_some(text)
    }

    fn claims(&self, id: ExprId) -> Option<Vec<String>> {
        let (expr, text) = (&self.tree[id], self.written(id)?);
        let (subject, is_implicit) = match expr.kind {
            ExprKind::Convert(Conversion::Promotion, _) => (format!("+({text})"), true),
            ExprKind::Convert(Conversion::Cast, _) => (text.to_owned(), false),
            // A function that has no declaration has no type outside its call.
            ExprKind::Convert(..) | ExprKind::Function(_) => return None,
            _ if self.has_bit_field_type(id) => return None,
            _ => (text.to_owned(), false),
        };
        let mut claims = Vec::new();
        let ty = self.types.spell(&expr.ty);
        if !["{...}", "[*]", "__va_list_tag"].iter().any(|unnamed| ty.contains(unnamed)) {
            claims.push(format!("__builtin_types_compatible_p(__typeof__({subject}), {ty})"));
        }
        if let Some(size) = self.types.size_of(&expr.ty).filter(|_| !expr.ty.is_scalar()) {
            claims.push(format!("sizeof({subject}) == {size}"));
        }
        if let Some(Constant::Int(value)) =
            constant(self.tree, self.types, id).filter(|_| expr.ty.is_integer() && !is_implicit)
        {
            // This form asks a compiler to fold what is not strictly an integer constant.
            let claim = format!("(unsigned long long)({subject}) == {}ULL", value as u64);
            claims.push(format!("__builtin_constant_p({claim}) ? {claim} : 0"));
        }
        if let ExprKind::Member { record, index } = expr.kind
            && self.tree[record].source.span != expr.source.span
        {
            let member =
                &self.types.layout(self.tree[record].ty.as_record()?)?.members[index as usize];
            let (whole, name) = (self.written(record)?, member.name.as_ref()?);
            claims.push(format!(
                "__builtin_offsetof(__typeof__({whole}), {name}) == {}",
                member.offset
            ));
        }
        Some(claims)
    }

    /// gcc gives a bit-field a type of its own, which has no name.
    fn has_bit_field_type(&self, id: ExprId) -> bool {
        match self.tree[id].kind {
            ExprKind::Member { record, index } => {
                let layout = self.types.layout(self.tree[record].ty.as_record().unwrap()).unwrap();
                layout.members[index as usize].bits.is_some()
            }
            ExprKind::Assign { place: inner, .. } | ExprKind::Update { place: inner, .. } => {
                self.has_bit_field_type(inner)
            }
            ExprKind::Comma(_, inner) | ExprKind::Convert(Conversion::Load, inner) => {
                self.has_bit_field_type(inner)
            }
            _ => false,
        }
    }
}
