//! Finds the part of an object that each value of an initialiser belongs to (C17 6.7.9).
//!
//! A [`Cursor`] serves one pair of braces. It is a stack, as a designator or a missing pair of
//! inner braces leads into a part: in `struct { int a[2], b; } s = { 1, 2, 3 }` the `1` pushes a
//! level for `a`, and the `3` finds that level full and pops it.

use super::checker::{Checked, Checker};
use super::values::{Range, Values};
use crate::ids::ExprId;
use crate::limits::{MAX_NESTING, MAX_REPEATED_VALUES};
use crate::problem::ProblemCode;
use crate::tree::{Conversion, ExprKind, InitialValue, Initializer, PartPath, Source, Step};
use crate::types::{BitField, Length, Type, TypeKind};

/// An object, or a part of one.
#[derive(Clone)]
pub(crate) struct Part {
    ty: Type,
    path: PartPath,
    offset: u64,
    bits: Option<BitField>,
}

impl Part {
    pub(crate) fn whole(ty: Type) -> Self {
        Self { ty, path: PartPath::new(), offset: 0, bits: None }
    }
}

/// The place that the next value between two braces goes to.
pub(crate) struct Cursor {
    /// An aggregate and the index of its next part, outermost first.
    levels: Vec<(Part, u64)>,
    /// The ranges among the designators of the current value. The cursor is at the end of each.
    ranges: Vec<Range>,
    /// Whether the current value has had a designator.
    is_designated: bool,
}

impl Cursor {
    fn top(&mut self) -> &mut (Part, u64) {
        self.levels.last_mut().expect("the level of the braces is never popped")
    }
}

impl Checker {
    /// Starts on the braces of a part.
    pub(crate) fn open_braces(&self, part: Part, values: &mut Values) -> Cursor {
        values.make_room(&part.path);
        Cursor { levels: vec![(part, 0)], ranges: Vec::new(), is_designated: false }
    }

    /// The part at `index` of an aggregate. A scalar in braces is its own only part.
    fn part_at(&self, whole: &Part, index: u64) -> Option<Part> {
        let (step, ty, offset, bits) = match &whole.ty.kind {
            TypeKind::Array(_, Length::Fixed(length)) if index >= *length => return None,
            TypeKind::Array(element, _) => {
                let offset = self.types().size_of(element)?.saturating_mul(index);
                (Step::Element(index), Type::clone(element), offset, None)
            }
            TypeKind::Record(id) => {
                let member = self.types().layout(*id)?.members.get(usize::try_from(index).ok()?)?;
                let step = if self.types().record(*id).is_union {
                    Step::UnionMember
                } else {
                    Step::Member
                };
                (step(index as u32), member.ty.clone(), member.offset, member.bits)
            }
            _ => return (index == 0).then(|| whole.clone()),
        };
        let mut path = whole.path.clone();
        path.push(step);
        Some(Part { ty, path, offset: whole.offset.saturating_add(offset), bits })
    }

    fn advance(&self, cursor: &mut Cursor) {
        let (whole, next) = cursor.top();
        let is_union = whole.ty.as_record().is_some_and(|id| self.types().record(id).is_union);
        *next = if is_union { u64::MAX } else { next.saturating_add(1) };
    }

    fn descend(&mut self, cursor: &mut Cursor, part: Part, at: Source) -> Checked<()> {
        if part.path.len() > MAX_NESTING {
            let message = format!("this initialiser nests more than {MAX_NESTING} levels deep");
            return Err(self.report(ProblemCode::Limit, at.span, message));
        }
        cursor.levels.push((part, 0));
        Ok(())
    }

    /// The part for the next value, or `None` if there are too many, which gcc lets pass.
    pub(crate) fn next_part(&self, cursor: &mut Cursor) -> Option<Part> {
        loop {
            let (whole, next) = cursor.top();
            let part = self.part_at(whole, *next);
            if part.is_some() || cursor.levels.len() == 1 {
                return part;
            }
            cursor.levels.pop();
            self.advance(cursor);
        }
    }

    /// The first designator of a value starts from the braces, and a later one from the one before.
    fn start_designator(&mut self, cursor: &mut Cursor, at: Source) -> Checked<()> {
        if !std::mem::replace(&mut cursor.is_designated, true) {
            cursor.levels.truncate(1);
        } else if let Some(part) = self.next_part(cursor) {
            self.descend(cursor, part, at)?;
        }
        Ok(())
    }

    /// `.name`.
    pub(crate) fn designate_member(
        &mut self,
        cursor: &mut Cursor,
        name: &str,
        at: Source,
    ) -> Checked<()> {
        self.start_designator(cursor, at)?;
        let way = self.find_member(&cursor.top().0.ty, name, at)?;
        for (level, (index, _)) in way.into_iter().enumerate() {
            if level > 0 {
                self.start_designator(cursor, at)?;
            }
            cursor.top().1 = index.into();
        }
        Ok(())
    }

    /// `[first ... last]`, or `[first]` with `last` the same.
    pub(crate) fn designate_elements(
        &mut self,
        cursor: &mut Cursor,
        first: i128,
        last: i128,
        at: Source,
    ) -> Checked<()> {
        self.start_designator(cursor, at)?;
        let (whole, next) = cursor.top();
        let Some((element, length)) = whole.ty.as_array() else {
            return Err(self.error(at, format!("`{}` is not an array", self.spell(&whole.ty))));
        };
        let length = if let Length::Fixed(length) = length { length } else { u64::MAX };
        if first < 0 || first > last || last >= length.into() {
            return Err(self.error(at, "this designator lies outside its array"));
        }
        *next = last as u64;
        let stride = self.types().size_of(element).unwrap_or(0);
        let range =
            Range { depth: whole.path.len(), first: first as u64, last: last as u64, stride };
        if first < last {
            cursor.ranges.push(range);
        }
        Ok(())
    }

    /// Places a value that has no braces of its own, and gives the part that took it.
    pub(crate) fn place_value(
        &mut self,
        cursor: &mut Cursor,
        value: ExprId,
        values: &mut Values,
    ) -> Checked<Option<Part>> {
        // The braces of `char s[] = { "text" }` are those of the array, not of its first element.
        if let [(whole, next @ 0)] = &mut cursor.levels[..]
            && let Some((_, length)) = whole.ty.as_array()
            && !cursor.is_designated
            && self.fits(value, &whole.ty)
        {
            self.set_value(whole, value, values)?;
            *next = if let Length::Fixed(length) = length { length } else { values.length };
            whole.ty = whole
                .ty
                .as_array()
                .map_or(whole.ty.clone(), |(e, _)| e.clone().array(Length::Fixed(*next)));
            return Ok(None);
        }
        let Some(mut part) = self.next_part(cursor) else { return Ok(None) };
        while !self.fits(value, &part.ty) {
            let Some(first) = self.part_at(&part, 0) else { return Ok(Some(part)) };
            self.descend(cursor, part, self.source(value))?;
            part = first;
        }
        self.set_value(&part, value, values)?;
        Ok(Some(part))
    }

    /// Whether a value initialises all of a part, and not just its first scalar.
    fn fits(&self, value: ExprId, ty: &Type) -> bool {
        match &ty.kind {
            TypeKind::Array(element, _) => {
                let literal = self.ty(value).as_array().map(|(own, _)| self.types().size_of(own));
                matches!(self.tree[value].kind, ExprKind::String(_))
                    && element.is_integer()
                    && literal == Some(self.types().size_of(element))
            }
            TypeKind::Record(_) => self.ty(value).kind == ty.kind,
            _ => true,
        }
    }

    pub(crate) fn set_value(
        &mut self,
        part: &Part,
        mut value: ExprId,
        values: &mut Values,
    ) -> Checked<()> {
        if part.ty.as_array().is_none() {
            value = self.assignable(value, &part.ty, Conversion::Assignment)?;
        } else if !self.fits(value, &part.ty) {
            let message = "an array is initialised by a list in braces, or by a string of its kind";
            return Err(self.error(self.source(value), message));
        } else if let (ExprKind::String(units), true) =
            (&self.tree[value].kind, part.path.is_empty())
        {
            values.length = units.len() as u64;
        }
        let Part { ty, path, offset, bits } = part.clone();
        values.set(InitialValue { path, offset, bits, ty, value });
        Ok(())
    }

    /// Moves on from the part that has just been initialised, and repeats it over the ranges.
    pub(crate) fn finish_part(
        &mut self,
        cursor: &mut Cursor,
        part: Option<Part>,
        values: &mut Values,
        at: Source,
    ) -> Checked<()> {
        cursor.is_designated = false;
        let ranges = std::mem::take(&mut cursor.ranges);
        let Some(part) = part else { return Ok(()) };
        self.advance(cursor);
        if !ranges.is_empty() && !values.repeat(&part.path, &ranges) {
            let message =
                format!("the ranges here stand for more than {MAX_REPEATED_VALUES} values");
            return Err(self.report(ProblemCode::Limit, at.span, message));
        }
        Ok(())
    }

    /// The finished initialiser, and the object's type with the length that it has found.
    pub(crate) fn finish_initializer(
        &mut self,
        ty: &Type,
        values: Values,
        at: Source,
    ) -> Checked<(Type, Initializer)> {
        let mut ty = ty.clone();
        if let Some((element, Length::Incomplete)) = ty.as_array() {
            ty = self.array_type(element.clone(), Length::Fixed(values.length), at)?;
        }
        let mut values: Vec<InitialValue> = values.into_list();
        if let [only] = &mut values[..]
            && only.path.is_empty()
        {
            only.ty = ty.clone();
        }
        Ok((ty, Initializer { values }))
    }
}
