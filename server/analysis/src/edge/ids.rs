//! Lowering keeps the numbering of everything, so each id has a twin on the other side.

pub(crate) trait Twin {
    type Other;

    fn twin(self) -> Self::Other;
}

macro_rules! twins {
    ($($source:ident = $form:ident,)*) => {$(
        impl Twin for tip_lang::$source {
            type Other = tip_ir::$form;

            fn twin(self) -> Self::Other {
                Self::Other::new(self.index())
            }
        }

        impl Twin for tip_ir::$form {
            type Other = tip_lang::$source;

            fn twin(self) -> Self::Other {
                Self::Other::new(self.index())
            }
        }
    )*};
}

twins! {
    FunctionId = FunctionId,
    LocalId = LocalId,
    ExprId = ExprId,
    NodeId = NodeId,
    LoopId = WatchId,
}
