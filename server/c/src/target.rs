//! The machine that a program is compiled for: the sizes of its arithmetic types.

/// The widths of `int`, `long` and pointers. Each model follows one ABI in all else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum DataModel {
    /// 32, 64 and 64 bits, as on x86-64 Linux.
    #[default]
    Lp64,
    /// 32, 32 and 64 bits, as with MinGW on x86-64 Windows.
    Llp64,
    /// 32 bits each, as on i386 Linux.
    Ilp32,
    /// 16, 32 and 16 bits, as on the MSP430.
    Ip16,
}

/// The integer types, in the order of their rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "`IntKind::name` spells each")]
pub enum IntKind {
    Bool,
    Char,
    SChar,
    UChar,
    Short,
    UShort,
    Int,
    UInt,
    Long,
    ULong,
    LongLong,
    ULongLong,
    Int128,
    UInt128,
}

impl IntKind {
    /// The type as C spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bool => "_Bool",
            Self::Char => "char",
            Self::SChar => "signed char",
            Self::UChar => "unsigned char",
            Self::Short => "short",
            Self::UShort => "unsigned short",
            Self::Int => "int",
            Self::UInt => "unsigned int",
            Self::Long => "long",
            Self::ULong => "unsigned long",
            Self::LongLong => "long long",
            Self::ULongLong => "unsigned long long",
            Self::Int128 => "__int128",
            Self::UInt128 => "unsigned __int128",
        }
    }

    /// The unsigned type of the same rank.
    pub fn unsigned(self) -> Self {
        match self {
            Self::Char | Self::SChar => Self::UChar,
            Self::Short => Self::UShort,
            Self::Int => Self::UInt,
            Self::Long => Self::ULong,
            Self::LongLong => Self::ULongLong,
            Self::Int128 => Self::UInt128,
            unsigned => unsigned,
        }
    }
}

/// The real floating types, in the order in which the usual arithmetic conversions prefer them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[expect(missing_docs, reason = "`FloatKind::name` spells each")]
pub enum FloatKind {
    Float16,
    Float,
    Float32,
    Float32x,
    Double,
    Float64,
    Float64x,
    LongDouble,
    Float128,
}

impl FloatKind {
    /// The type as C spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Float16 => "_Float16",
            Self::Float => "float",
            Self::Float32 => "_Float32",
            Self::Float32x => "_Float32x",
            Self::Double => "double",
            Self::Float64 => "_Float64",
            Self::Float64x => "_Float64x",
            Self::LongDouble => "long double",
            Self::Float128 => "_Float128",
        }
    }
}

/// A data model, and the flags that change what arithmetic means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Target {
    /// The widths of the types.
    pub model: DataModel,
    /// `-funsigned-char`: a plain `char` has no sign.
    pub unsigned_char: bool,
    /// `-fwrapv`: signed arithmetic wraps. As in gcc, no macro tells of it.
    pub wrapv: bool,
}

impl Target {
    /// The bytes of a pointer.
    pub fn pointer_size(self) -> u64 {
        match self.model {
            DataModel::Lp64 | DataModel::Llp64 => 8,
            DataModel::Ilp32 => 4,
            DataModel::Ip16 => 2,
        }
    }

    /// The bytes of an integer type.
    pub fn int_size(self, kind: IntKind) -> u64 {
        match kind.unsigned() {
            IntKind::Bool | IntKind::UChar => 1,
            IntKind::UShort => 2,
            IntKind::UInt if self.model == DataModel::Ip16 => 2,
            IntKind::ULong if self.model == DataModel::Lp64 => 8,
            IntKind::UInt | IntKind::ULong => 4,
            IntKind::ULongLong => 8,
            _ => 16,
        }
    }

    /// The bytes of a real floating type.
    pub fn float_size(self, kind: FloatKind) -> u64 {
        match kind {
            FloatKind::Float16 => 2,
            FloatKind::Float | FloatKind::Float32 => 4,
            FloatKind::Double | FloatKind::Float32x | FloatKind::Float64 => 8,
            FloatKind::LongDouble | FloatKind::Float64x => match self.model {
                DataModel::Lp64 | DataModel::Llp64 => 16,
                DataModel::Ilp32 => 12,
                DataModel::Ip16 => 8,
            },
            FloatKind::Float128 => 16,
        }
    }

    /// The alignment of a scalar of `size` bytes.
    pub fn scalar_alignment(self, size: u64) -> u64 {
        match self.model {
            DataModel::Ilp32 if size < 16 => size.min(4),
            DataModel::Ip16 => size.min(2),
            _ => size,
        }
    }

    /// The bits that hold the value of an integer type, with its sign.
    pub fn width(self, kind: IntKind) -> u32 {
        if kind == IntKind::Bool { 1 } else { 8 * self.int_size(kind) as u32 }
    }

    /// Whether an integer type has negative values.
    pub fn is_signed(self, kind: IntKind) -> bool {
        if kind == IntKind::Char { !self.unsigned_char } else { kind.unsigned() != kind }
    }

    /// The greatest value of an integer type.
    pub fn max(self, kind: IntKind) -> u128 {
        u128::MAX >> (128 - self.width(kind) + u32::from(self.is_signed(kind)))
    }

    /// Converts a value to an integer type. The upper half of `unsigned __int128` is negative here.
    pub fn wrap(self, value: i128, kind: IntKind) -> i128 {
        let spare = 128 - self.width(kind);
        if kind == IntKind::Bool {
            i128::from(value != 0)
        } else if self.is_signed(kind) {
            (value << spare) >> spare
        } else {
            ((value as u128) << spare >> spare) as i128
        }
    }

    /// The first signed type of `size` bytes, with `int` before all others.
    pub fn int_of_size(self, size: u64) -> Option<IntKind> {
        use IntKind::{Int, Int128, Long, LongLong, SChar, Short};
        [Int, SChar, Short, Long, LongLong, Int128].into_iter().find(|&k| self.int_size(k) == size)
    }

    /// `ptrdiff_t`.
    pub fn ptrdiff_type(self) -> IntKind {
        match self.model {
            DataModel::Lp64 => IntKind::Long,
            DataModel::Llp64 => IntKind::LongLong,
            DataModel::Ilp32 | DataModel::Ip16 => IntKind::Int,
        }
    }

    /// `size_t`.
    pub fn size_type(self) -> IntKind {
        self.ptrdiff_type().unsigned()
    }

    /// `wchar_t`.
    pub fn wchar_type(self) -> IntKind {
        match self.model {
            DataModel::Lp64 | DataModel::Ip16 => IntKind::Int,
            DataModel::Llp64 => IntKind::UShort,
            DataModel::Ilp32 => IntKind::Long,
        }
    }

    /// `char32_t`.
    pub fn char32_type(self) -> IntKind {
        if self.model == DataModel::Ip16 { IntKind::ULong } else { IntKind::UInt }
    }
}
