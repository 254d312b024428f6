//! What values a variable or an operation can have.

/// What a local can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A value of any kind. An operation that gets the wrong kind stops the run.
    Dynamic,
    /// An integer. The front end sees to it that nothing else is stored.
    Integer(Width),
}

/// A set of integers that a machine or a language offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// The mathematical integers.
    Unbounded,
    /// Two's complement, with 1 to 64 bits.
    Signed(u8),
    /// From 0 up, with 1 to 64 bits.
    Unsigned(u8),
}

impl Width {
    /// The least and the greatest member, if there are any.
    pub fn limits(self) -> Option<(i128, i128)> {
        match self {
            Self::Unbounded => None,
            Self::Signed(bits) => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
            Self::Unsigned(bits) => Some((0, (1 << bits) - 1)),
        }
    }

    /// Whether an integer is a member.
    pub fn contains(self, value: i128) -> bool {
        self.limits().is_none_or(|(least, greatest)| (least..=greatest).contains(&value))
    }

    /// The member that has the same low bits as an integer.
    pub fn wrap(self, value: i128) -> i128 {
        let Some((least, greatest)) = self.limits() else { return value };
        value.wrapping_sub(least).rem_euclid(greatest - least + 1) + least
    }
}

#[cfg(test)]
mod tests {
    use super::Width;

    #[test]
    fn wrapping_agrees_with_the_machine() {
        for value in [-70_000, -129, -128, -1, 0, 127, 128, 255, 256, i128::MAX, i128::MIN] {
            assert_eq!(Width::Signed(8).wrap(value), i128::from(value as i8));
            assert_eq!(Width::Unsigned(16).wrap(value), i128::from(value as u16));
            assert_eq!(Width::Unsigned(64).wrap(value), i128::from(value as u64));
            assert_eq!(Width::Signed(8).contains(value), i8::try_from(value).is_ok());
        }
    }
}
